# Writes scenarios/data/simulated-places.csv, the invented survey of finding-clusters.md.
# Prevalence is 8%, but 20% within 55 km of one point and 1.5% within 70 km of another.
set.seed(1)
count <- 250
places <- data.frame(
  id = seq_len(count),
  lat = round(runif(count, -14, -10), 4),
  lon = round(runif(count, 26, 30), 4),
  n = sample(20:40, count, replace = TRUE)
)
km_from <- function(lat, lon) {
  111.1 * sqrt((places$lat - lat)^2 + ((places$lon - lon) * cospi(lat / 180))^2)
}
prevalence <- rep(0.08, count)
prevalence[km_from(-11, 27) < 55] <- 0.2
prevalence[km_from(-13, 29) < 70] <- 0.015
places$pos <- rbinom(count, places$n, prevalence)
write.csv(places, "scenarios/data/simulated-places.csv", row.names = FALSE, quote = FALSE)
