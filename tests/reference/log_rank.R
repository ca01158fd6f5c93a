# survdiff's answers. It takes no weights and no late entry: counts become repeated rows, and
# with late entry the log-rank statistic is the score test of Cox's exact partial likelihood.
source("tests/reference/common.R")

case <- function(data, formula, rho = 0, ours = formula) {
  d <- if (is.character(data)) shipped(data) else data
  if (ours != formula) d <- d[rep(seq_len(nrow(d)), d$count), ]
  fit <- survdiff(as.formula(formula), d, rho = rho)
  total <- function(x) rowSums(as.matrix(x))
  list(
    data = data, formula = ours, rho = rho, statistic = fit$chisq, p_value = fit$pvalue,
    n = c(fit$n), observed = total(fit$obs), expected = total(fit$exp), covariance = fit$var
  )
}

late <- function(data, formula, ours = formula) {
  d <- if (is.character(data)) shipped(data) else data
  if (ours != formula) d <- d[rep(seq_len(nrow(d)), d$count), ]
  # Cut follow-up into one stratum for each event time, for which the exact method is quick.
  y <- model.frame(as.formula(formula), d)[[1]]
  sets <- do.call(rbind, lapply(unique(y[y[, 3] == 1, 2]), function(t) {
    cbind(d, at = t, fails = y[, 2] == t & y[, 3] == 1, one = 1)[y[, 1] < t & t <= y[, 2], ]
  }))
  model <- update(as.formula(formula), Surv(one, fails) ~ . + strata(at))
  fit <- coxph(model, sets, ties = "exact", iter.max = 0)
  list(data = data, formula = ours, rho = 0, statistic = fit$score)
}

cases <- list(
  six_mp = case("six_mp", "Surv(time, event) ~ factor(pair > 10)"),
  pairs = case("six_mp", "Surv(time, event) ~ I(arm == 'placebo') + strata(pair)"),
  aml = case("aml", "Surv(time, status) ~ x", rho = 1),
  ovarian = case("ovarian", "Surv(futime, fustat) ~ rx + resid.ds"),
  lung = case("lung", "Surv(time, status == 2) ~ pat.karno + strata(inst)"),
  pbc = case("pbc", "Surv(time, status == 2) ~ stage + strata(edema, sex)", rho = 0.5),
  veteran = case("veteran", "Surv(time, status) ~ trt + strata(celltype)", rho = 2),
  heart = late("heart", "Surv(start, stop, event) ~ transplant")
)
for (seed in 1:3) {
  d <- seeded(seed)
  for (rho in 0:1) {
    cases[[sprintf("seed %d, rho %d", seed, rho)]] <- case(
      d, "Surv(time, event) ~ group + strata(site)", rho,
      "Surv(time, event, weights=count) ~ group + strata(site)"
    )
  }
  cases[[sprintf("seed %d, late entry", seed)]] <- late(
    d, "Surv(entry, time, event) ~ group + strata(site)",
    "Surv(entry, time, event, weights=count) ~ group + strata(site)"
  )
}
save_cases(cases, "log_rank.json")
