# Makes up two small tables of forecasts, and writes R's answers for them. tests/test_against_r.py compares ours.
#
#     Rscript make_answers.R
#
# It writes into the working folder. versions.txt has the versions of R and of the packages that made the files here.

library(data.table)
library(scoringutils)

write_table <- function(table, name) fwrite(table, paste0(name, ".csv"))

set.seed(1)
truth <- CJ(week = 1:14, place = c("north", "south"))[, observed := rpois(.N, 20 + 4 * week)]
models <- data.table(model = c("baseline", "good", "high", "late"), bias = c(0, 0, 9, 1), sd = c(16, 7, 7, 3))
tasks <- truth[, as.list(models), by = names(truth)][model != "late" | week > 5]
tasks[, centre := 20 + 4 * week + bias + rnorm(.N, sd = 2)]
unit <- c("model", "week", "place", "observed")

levels <- c(0.05, 0.25, 0.5, 0.75, 0.95)
quantiles <- tasks[, .(quantile_level = levels, predicted = round(pmax(qnorm(levels, centre, sd), 0), 3)), by = unit]
samples <- tasks[week <= 3, .(sample_id = 1:10, predicted = round(rnorm(10, centre, sd), 3)), by = unit]
write_table(quantiles, "quantiles")
write_table(samples, "samples")

forecasts <- as_forecast_quantile(quantiles)
scores <- score(forecasts)
write_table(scores, "quantile_scores")
write_table(summarise_scores(scores, by = "model"), "means")
write_table(get_pairwise_comparisons(scores, metric = "wis", baseline = "baseline"), "pairwise")
write_table(get_coverage(forecasts, by = "model"), "coverage")
write_table(score(as_forecast_sample(samples)), "sample_scores")

north <- dcast(as.data.table(scores)[place == "north"], week ~ model, value.var = "wis")
tests <- lapply(0:2, function(lags) {
  test <- forecast::dm.test(north$good, north$baseline, h = lags + 1, power = 1, varestimator = "bartlett")
  data.table(lags, statistic = unname(test$statistic), pval = unname(test$p.value))
})
write_table(rbindlist(tests), "diebold_mariano")

packages <- c("scoringutils", "scoringRules", "forecast", "data.table")
writeLines(c(R.version.string, paste(packages, sapply(packages, function(name) format(packageVersion(name))))), "versions.txt")
