#include <gmock/gmock.h>

#include <sstream>

#include "commands/results.hpp"
#include "report/text/readable.hpp"

namespace mesofit::commands {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Terminal, ShowsAnAlignedTableThenExperimentsCostAndWarnings) {
  Shown result = identified_beam();
  result.run.warnings = {{"low-coverage", "Use more samples."}};
  EXPECT_EQ(as_text(result),
            "parameter  estimate    std   90 % interval  best fit  identifiable  coverage\n"
            "ftm            3.46   0.43    2.75 to 4.17      3.41        weakly      91 %\n"
            "Em            30120    810  28790 to 31460     30040           yes      91 %\n"
            "Gm            0.200  0.050  0.118 to 0.282     0.195            no      91 %\n"
            "\n"
            "beam: peak 1021 N, work 98.2 N mm, rms error 2.1 %, 95 % inside the measured band, 12400 unknowns\n"
            "Errors over the peak: noise 2 %, model 2 %, specimens 5 %\n"
            "Samples: 41 run, 0 reused, 0 failed, and 2 checks of the best fit; 10 min 12 s in all\n"
            "\n"
            "Warning (low-coverage): Use more samples.\n");
}

TEST(Terminal, SaysFirstThatTheDataLieOutsideTheModel) {
  Shown result = identified_beam();
  result.run.warnings = {{"data-outside-model", "Check the units."}};
  result.findings.add(analysis::DataOutsideModel{});
  EXPECT_THAT(as_text(result), testing::StartsWith("The model cannot produce the measured curves"));
}

TEST(Terminal, NoLineIsWiderThanAHundredColumns) {
  Shown result = identified_beam();
  result.parameters[0].name = std::string(150, 'f');
  result.parameters[1].posterior = normal_estimate(-1.23456789e-120, 1e-132, Verdict::yes, result.parameters[1]);
  result.run.warnings = {{"paraview-run-failed", std::string(300, 'x')}};
  for (int word = 0; word < 100; ++word) {
    result.run.warnings[0].message += " größer";
  }
  std::istringstream lines(as_text(result));
  for (std::string line; std::getline(lines, line);) {
    EXPECT_LE(report::length_of(line), 100U) << line;
  }
}

TEST(Terminal, PassesNoControlCharacterOn) {
  Shown result = simulated_beam();
  result.parameters[0].name = "a\x1B[2Jb";
  result.run.warnings = {{"paraview-run-failed", "\x1B]0;title\a"}};
  EXPECT_THAT(as_text(result), Not(HasSubstr("\x1B")));
}

}  // namespace
}  // namespace mesofit::commands
