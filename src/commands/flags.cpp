#include "commands/flags.hpp"

namespace mesofit::commands {

const Flag samples_flag{
    .name = "--samples",
    .help = "The number of samples in the design",
    .value_name = "N",
    .apply =
        [](const std::string& value, Choices& choices) {
          choices.overrides.samples = whole_number("--samples", value, 1, study::most_samples);
        },
    .in_job_script = [](const study::Study& study) { return fmt::format("--samples {}", study.samples); }};

// Only the first job of a chain tries them again, or each would spend its time on the same failures.
const Flag retry_flag{
    .name = "--retry-failed",
    .help = "Simulate the failed samples again",
    .apply = [](const std::string& /*value*/, Choices& choices) { choices.overrides.retry_failed = true; },
    .in_job_script =
        [](const study::Study& study) {
          return std::string(study.retry_failed ? "${first_job:+--retry-failed}" : "");
        }};

const Flag partial_flag{
    .name = "--partial",
    .help = "Simulate nothing, and report from the samples so far into DIR/partial; also beside a running job",
    .apply = [](const std::string& /*value*/, Choices& choices) { choices.is_partial = true; }};

const Flag trial_flag{.name = "--trial",
                      .help = "Simulate a sample, to forecast the time and the memory from it",
                      .apply = [](const std::string& /*value*/, Choices& choices) { choices.has_trial = true; }};

const Flag cross_validate_flag{
    .name = "--cross-validate",
    .help = "Also predict each fitted experiment from the others",
    .apply = [](const std::string& /*value*/, Choices& choices) { choices.overrides.cross_validates = true; },
    .in_job_script =
        [](const study::Study& study) { return std::string(study.cross_validates ? "--cross-validate" : ""); }};

}  // namespace mesofit::commands
