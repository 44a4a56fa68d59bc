# Calls that release 0.1.0 answered. tools/store-released.R stores what it returned.
released_results <- function() {
  survey <- simulated_survey()
  calendar <- read_data("builtin:data/simulated-calendar.csv")
  calendar <- calendar[calendar$id %% 4 == 0, ]
  calibration <- list(
    inputs = list(acts_per_year = list(uniform = c(20, 200))),
    targets = data.frame(outcome = "partner_risk", value = 0.06, sd = 0.005)
  )
  results <- quietly(list(
    run_scenario = run(small_ghana(), sweep.circumcision.coverage = c(0.1, 0.5),
                       export = list(ties = TRUE, people = TRUE, transmissions = TRUE)),
    run_alternatives = run("scale-up", population.size = 300, replicates = 2),
    run_trial = run("prep-trial", population.size = 600, years = 2, replicates = 2,
                    hiv.initial_prevalence = 0.2, trial.burn_in_runs = 1),
    run_uncertainty = run("couples-countries", uncertainty.samples = 30),
    run_homophily = run("homophily"),
    run_risk_groups = run("risk-groups"),
    diagnose = diagnose(small_ghana(), threads = 2),
    calibrate = calibrate("couples", calibration = calibration, threads = 2),
    scan_clusters = scan_clusters("builtin:data/simulated-places.csv", max_radius = 100,
                                  replicates = 99, behaviour = TRUE, threads = 2),
    survey_dilution = survey_dilution(calendar),
    survey_durations = survey_durations(survey$ties, "start_days_ago", "ongoing"),
    survey_means = survey_means(calendar, "acts", by = "sex"),
    survey_regress = survey_regress(calendar, acts ~ sex + (1 | id)),
    survey_targets = survey_targets(survey$people, survey$ties)
  ))
  summaries <- stats::setNames(lapply(results, summary), paste0("summary_of_", names(results)))
  printed <- function(x) {
    utils::capture.output(value <- print(x))
    value
  }
  c(results, summaries, list(
    builtin_scenarios = builtin_scenarios(),
    from_netest = from_netest(readRDS(test_path("netest-fits.rds"))$couples, "1 week"),
    parameters = parameters(),
    plot = plot(results$run_scenario),
    print_results = printed(results$survey_means),
    print_scenario = printed(scenario("couples")),
    read_data = calendar,
    scenario = scenario("ghana"),
    write_results = write_results(results$survey_means, tempfile()),
    write_scenario = write_scenario("ghana", tempfile())
  ))
}

# A line for each column or element, and for each class of the whole.
shapes <- function(results) {
  elements <- function(x, path) {
    if (!is.list(x) || is.null(names(x)) || inherits(x, "ggplot")) return(character())
    paths <- paste0(path, "$", names(x))
    c(paths, unlist(Map(elements, x, paths), use.names = FALSE))
  }
  shape <- function(x, call) {
    c(paste(call, "is", if (inherits(x, "ggplot")) "ggplot" else class(x)), elements(x, call))
  }
  c(unlist(Map(shape, results, names(results)), use.names = FALSE),
    paste("builtin_scenarios has", results$builtin_scenarios))
}
