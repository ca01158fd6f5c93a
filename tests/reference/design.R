# R's design matrices, for tests/samples/test_formulas.py.
source("tests/reference/common.R")

d <- seeded(1, n = 12)
d$ph.x <- d$x
sides <- c(
  "x + group", "group * x + z", "group * factor(site)", "(x + z) * group", "x:z + z + x",
  "log(ph.x + 5) + I(x^2)", "(x + z + site)^2", "group:x", "group + group:x", "group - 1",
  "x * z - z", "factor(count)"
)
cases <- sapply(sides, function(side) {
  X <- model.matrix(as.formula(paste("~", side)), d)
  list(formula = paste("Surv(time) ~", side), data = d, names = colnames(X), matrix = unname(X))
}, simplify = FALSE)
save_cases(cases, "design.json")
