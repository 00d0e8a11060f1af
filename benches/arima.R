# R's side of peers.py. Reads series as JSON, and prints CPU seconds and results as JSON.
suppressMessages({
  library(forecast)
  library(jsonlite)
})

cpu_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
given <- fromJSON(file("stdin"), simplifyMatrix = FALSE)

if (commandArgs(TRUE)[1] == "airline") {
  fit <- function() arima(ts(given, frequency = 12), c(0, 1, 1), c(0, 1, 1))
  # The clock ticks in milliseconds, so fits are timed by tens.
  result <- list(cpu = min(replicate(5, cpu_seconds(for (i in 1:10) fit()))) / 10, se = sqrt(fit()$var.coef[1, 1]))
} else if (commandArgs(TRUE)[1] == "daily") {
  times <- replicate(3, cpu_seconds(arima(given, c(3, 0, 2))))
  result <- list(cpu = min(times), score = arima(given, c(3, 0, 2))$loglik)
} else if (commandArgs(TRUE)[1] == "long") {
  cpu <- cpu_seconds(fit <- auto.arima(ts(given, frequency = 12)))
  result <- list(cpu = cpu, score = fit$aicc)
} else {
  ahead <- function(y) c(forecast(auto.arima(ts(y, frequency = 12)), h = 18)$mean)
  cpu <- cpu_seconds(forecasts <- lapply(given, ahead))
  result <- list(cpu = cpu, forecasts = forecasts)
}
cat(toJSON(result, auto_unbox = TRUE, digits = NA))
