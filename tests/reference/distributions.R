# R's densities, tail areas and quantiles, from the middle of each law to far out in both tails.
source("tests/reference/common.R")

p <- c(1e-9, 0.01, 0.3, 0.5, 0.9, 1 - 1e-6)

case <- function(family, stem, t, ...) {
  params <- list(...)
  call <- function(prefix, x, ...) do.call(paste0(prefix, stem), c(list(x), params, list(...)))
  list(
    family = family, params = params, t = t, p = p,
    log_density = call("d", t, log = TRUE),
    log_survival = call("p", t, lower.tail = FALSE, log.p = TRUE),
    log_cdf = call("p", t, log.p = TRUE), quantile = call("q", p)
  )
}

# The survival package has two more, by the location and scale of T or of log T.
from_survreg <- function(family, name, t, location, sigma, params) {
  list(
    family = family, params = params, t = t, p = p,
    log_density = log(dsurvreg(t, location, sigma, name)),
    log_survival = log1p(-psurvreg(t, location, sigma, name)),
    log_cdf = log(psurvreg(t, location, sigma, name)),
    quantile = qsurvreg(p, location, sigma, name)
  )
}

positive <- c(1e-30, 1e-4, 0.5, 2, 7, 40, 3000, 1e7)
line <- c(-5000, -40, -1, 0, 2, 7, 40, 5000)
save_cases(list(
  exponential = case("exponential", "exp", positive, rate = 0.4),
  "weibull falling" = case("weibull", "weibull", positive, shape = 0.6, scale = 5),
  "weibull rising" = case("weibull", "weibull", positive, shape = 3, scale = 5),
  "gamma falling" = case("gamma", "gamma", positive, shape = 0.3, rate = 2),
  "gamma rising" = case("gamma", "gamma", positive, shape = 2.5, rate = 0.7),
  "gamma narrow" = case("gamma", "gamma", positive, shape = 900, rate = 130),
  lognormal = case("lognormal", "lnorm", positive, meanlog = -0.3, sdlog = 0.4),
  normal = case("normal", "norm", line, mean = 3, sd = 2),
  logistic = case("logistic", "logis", line, location = -1, scale = 2),
  loglogistic = from_survreg(
    "loglogistic", "loglogistic", c(0.1, 2, 7, 40), log(5), 1 / 2, list(shape = 2, scale = 5)
  ),
  "extreme-value" = from_survreg(
    "extreme-value", "extreme", c(-9, -1, 2, 7), 3, 2, list(location = 3, scale = 2)
  )
), "distributions.json")
