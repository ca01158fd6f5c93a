# Probability plots made the long way: survfit, then lm on each family's axes.
source("tests/reference/common.R")

heights <- list(
  exponential = qexp, weibull = function(p) log(qexp(p)), lognormal = qnorm, loglogistic = qlogis,
  normal = qnorm, logistic = qlogis, "extreme-value" = function(p) log(qexp(p))
)

case <- function(formula, name, family, positions) {
  km <- summary(survfit(as.formula(formula), shipped(name)))
  failed <- 1 - km$surv
  if (positions == "midpoint") failed <- (failed + c(0, head(failed, -1))) / 2
  time <- km$time[failed < 1]
  x <- if (family %in% c("weibull", "lognormal", "loglogistic")) log(time) else time
  y <- heights[[family]](failed[failed < 1])
  line <- if (family == "exponential") c(0, coef(lm(y ~ 0 + x))) else coef(lm(y ~ x))
  list(
    formula = formula, data = name, family = family, positions = positions,
    y = y, line = unname(line), r_squared = 1 - sum((y - line[1] - line[2] * x)^2) / sum((y - mean(y))^2)
  )
}

cases <- list()
for (family in names(heights)) {
  cases[[paste("covers", family)]] <- case("Surv(time, event) ~ 1", "engine_covers", family, "midpoint")
  cases[[paste("customers", family)]] <- case("Surv(time, event) ~ 1", "customers", family, "kaplan-meier")
}
cases[["late entry"]] <- case("Surv(start, stop, event) ~ 1", "heart", "lognormal", "midpoint")
save_cases(cases, "probability_plot.json")
