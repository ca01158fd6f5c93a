# R's survreg answers, for tests/methods/test_parametric_against_r.py.
source("tests/reference/common.R")

tight <- survreg.control(rel.tolerance = 1e-13, maxiter = 200)

answers <- function(response, terms, data, family, scale = 0, weighted = FALSE, ours = response) {
  d <- if (is.character(data)) shipped(data) else data
  if (!is.null(d$celltype)) d$celltype <- factor(d$celltype, unique(d$celltype)) # as R ships it
  formula <- as.formula(paste(response, "~", terms))
  if (is.character(data)) d <- d[complete.cases(d[all.vars(formula)]), ]
  d$w <- if (weighted) d$count else 1
  m <- if (scale > 0) {
    survreg(formula, d, weights = w, dist = family, scale = scale, model = TRUE, control = tight)
  } else {
    survreg(formula, d, weights = w, dist = family, model = TRUE, control = tight)
  }
  if (weighted) ours <- sub("\\)$", ", weights=count)", ours)
  first <- 1:min(10, nrow(d))
  top <- function(x) unname(as.matrix(x)[first, , drop = FALSE])
  # For an interval, R's derivatives in the scale and its extreme-value deviance are not those of
  # the likelihood. test_aft.py checks ours against differences instead.
  kinds <- if (grepl("interval", response)) "working" else
    c("response", "deviance", "working", "dfbeta", "dfbetas", "ldcase", "ldresp", "ldshape", "matrix")
  p <- c(0.1, 0.5, 0.9)
  quantiles <- predict(m, type = "quantile", p = p, se.fit = TRUE)
  line <- predict(m, type = "lp", se.fit = TRUE)
  list(
    formula = paste(ours, "~", terms), data = data, family = family,
    fixed = if (scale > 0) scale else NA, names = I(names(coef(m))), coef = unname(coef(m)),
    covariance = unname(vcov(m)), scale = unname(m$scale), log_likelihood = m$loglik, aic = AIC(m),
    residuals = sapply(kinds, function(kind) top(residuals(m, kind)), simplify = FALSE),
    p = p, quantile = top(quantiles$fit), quantile_se = top(quantiles$se.fit),
    line = top(line$fit), line_se = top(line$se.fit)
  )
}

# Synthetic inspections: exact, right-, left- and interval-censored rows together.
inspected <- seeded(32)[c("time", "event", "count", "x", "site")]
kind <- ifelse(inspected$event == 0, "right", rep_len(c("exact", "interval", "left", "interval"), 60))
inspected$lower <- ifelse(kind == "left", NA, inspected$time * ifelse(kind == "interval", 0.6, 1))
inspected$upper <- ifelse(kind == "right", NA, inspected$time)
interval <- function(terms, family, ...) {
  answers("Surv(lower, upper, type='interval2')", terms, inspected, family, weighted = TRUE,
          ours = "Surv.interval(lower, upper)", ...)
}
tied <- seeded(31)[c("time", "event", "count", "x", "group")]

cases <- list(
  "ovarian, fixed scale" = answers("Surv(futime, fustat)", "ecog.ps + rx", "ovarian", "weibull", 1),
  "lung, strata" = answers("Surv(time, status == 2)", "ph.ecog + age + strata(sex)", "lung", "weibull"),
  "lung, no intercept" = answers("Surv(time, status == 2)", "0 + age", "lung", "lognormal"),
  "veteran, interaction" = answers("Surv(time, status)", "karno * celltype", "veteran", "loglogistic"),
  "tobin" = answers("Surv(durable, durable > 0, type='left')", "age + quant", "tobin", "gaussian"),
  "inspected, strata" = interval("x + strata(site)", "lognormal"),
  "inspected, fixed scale" = interval("x", "logistic", scale = 2)
)
for (family in c("weibull", "exponential", "lognormal", "loglogistic", "gaussian", "logistic")) {
  cases[[paste("lung alone,", family)]] <- answers("Surv(time, status == 2)", "1", "lung", family)
  cases[[paste("tied,", family)]] <- answers("Surv(time, event)", "x + group", tied, family, weighted = TRUE)
  cases[[paste("left,", family)]] <- answers("Surv(time, event, type='left')", "x", tied, family)
  cases[[paste("inspected,", family)]] <- interval("x", family)
  cases[[paste("inspected alone,", family)]] <- interval("1", family)
}
save_cases(cases, "parametric.json")

# Each hypothesis about groups is a survreg model: the group may move the location, the scale or both.
compare <- function(family, null, alternative, ..., scale = NULL) {
  d <- shipped("veteran")
  fits <- lapply(c(null, alternative), function(terms) {
    formula <- as.formula(paste("Surv(time, status) ~", terms))
    do.call(survreg, c(list(formula, d, dist = family, control = tight), scale = scale))
  })
  heights <- sapply(fits, function(m) m$loglik[2])
  df <- diff(sapply(fits, function(m) nrow(vcov(m))))
  list(
    formula = "Surv(time, status) ~ celltype", data = "veteran", family = family,
    options = list(...), log_likelihood = heights,
    test = c(2 * diff(heights), df, pchisq(2 * diff(heights), df, lower.tail = FALSE))
  )
}
both <- "celltype + strata(celltype)"
save_cases(list(
  "exponential" = compare("exponential", "1", "celltype", equal = "rate"),
  "all equal" = compare("weibull", "1", both, equal = NA),
  "equal shapes" = compare("weibull", "celltype", both, equal = "shape"),
  "equal locations" = compare("lognormal", "strata(celltype)", both, equal = "meanlog"),
  "common shape" = compare("loglogistic", "1", "celltype", shared = "shape"),
  "common mean" = compare("gaussian", "1", "strata(celltype)", shared = "mean"),
  "known shape" = compare("weibull", "1", "celltype", fixed = list(shape = 1.25), scale = 0.8)
), "parametric_groups.json")
