# R's Kaplan-Meier and Nelson-Aalen answers, for tests/methods/test_curves_against_r.py.
source("tests/reference/common.R")

answers <- function(response, data, weighted = FALSE, start = NULL) {
  d <- if (is.character(data)) shipped(data) else data
  d <- d[!is.na(suppressWarnings(eval(str2lang(response), d))), ]
  d$w <- if (weighted) d$count else 1
  formula <- as.formula(paste(response, "~ 1"))
  curve <- function(...) {
    arguments <- list(formula, data = d, weights = d$w, robust = FALSE, ...)
    do.call(survfit, c(arguments, start.time = start))
  }
  km <- curve()
  rows <- km$n.event > 0
  p <- c(0.1, 0.25, 0.5, 0.75)
  intervals <- sapply(c("plain", "log", "log-log", "logit", "arcsin"), function(type) {
    fit <- curve(conf.type = type, conf.int = 0.9)
    list(lower = fit$lower[rows], upper = fit$upper[rows], quantile = lapply(quantile(fit, p), unname))
  }, simplify = FALSE)
  horizons <- c(median(km$time), max(km$time))
  means <- sapply(horizons, function(h) summary(km, rmean = h)$table[c("rmean", "se(rmean)")])
  na <- curve(stype = 2, ctype = 1, conf.type = "log-log")
  if (weighted) response <- sub("\\)$", ", weights=count)", response)
  list(
    formula = paste(response, "~ 1"), data = data, start = if (is.null(start)) NA else start,
    time = km$time[rows], at_risk = km$n.risk[rows], events = km$n.event[rows],
    survival = km$surv[rows], se = (km$surv * km$std.err)[rows], p = p, intervals = intervals,
    horizons = horizons, mean = means[1, ], mean_se = means[2, ],
    cumulative_hazard = na$cumhaz[rows], hazard_se = na$std.chaz[rows],
    fh = list(value = na$surv[rows], lower = na$lower[rows], upper = na$upper[rows])
  )
}

cases <- list(
  lung = answers("Surv(time, status == 2)", "lung"),
  ovarian = answers("Surv(futime, fustat)", "ovarian"),
  aml = answers("Surv(time, status)", "aml"),
  veteran = answers("Surv(time, status)", "veteran"),
  pbc = answers("Surv(time, status == 2)", "pbc"),
  jasa = answers("Surv(futime, fustat)", "jasa"),
  heart = answers("Surv(start, stop, event)", "heart"),
  six_mp = answers("Surv(time, event)", "six_mp"),
  engine_covers = answers("Surv(time, event)", "engine_covers"),
  customers = answers("Surv(time, event)", "customers"),
  channing = answers("Surv(entry, exit, cens)", subset(shipped("channing"), entry < exit), start = 816)
)
for (seed in 1:4) {
  d <- seeded(seed)[c("entry", "time", "event", "count")]
  cases[[paste("ties", seed)]] <- answers("Surv(time, event)", d)
  cases[[paste("weights", seed)]] <- answers("Surv(time, event)", d, weighted = TRUE)
  cases[[paste("late entry", seed)]] <- answers("Surv(entry, time, event)", d)
  cases[[paste("all three", seed)]] <- answers("Surv(entry, time, event)", d, weighted = TRUE)
  cases[[paste("start", seed)]] <- answers("Surv(entry, time, event)", d, start = 4)
}
save_cases(cases, "nonparametric.json")
