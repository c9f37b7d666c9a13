#include "commands/compare.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>

#include "analysis/ranking.hpp"
#include "commands/folder/output_names.hpp"
#include "commands/folder/own_files.hpp"
#include "commands/folder/report_files.hpp"
#include "commands/run.hpp"
#include "core/clock.hpp"
#include "core/mpi.hpp"
#include "report/json/keys.hpp"
#include "report/sections/sections.hpp"
#include "report/text/terminal.hpp"

namespace mesofit::commands {
namespace {

const report::Presentation<analysis::RankingSummary> ranking_presentation{
    "Comparison",
    [](report::Document& page, const analysis::RankingSummary& found, const report::Run& /*run*/) {
      report::add_ranking(page, found);
    },
    [](report::Json& root, const analysis::RankingSummary& found, const report::Run& /*run*/) {
      report::add_ranking_keys(root, found);
    },
    [](const analysis::RankingSummary& found, const report::Run& /*run*/) { return report::ranking_lines(found); }};

std::string write_ranking(const CompareJob& job, std::vector<analysis::Rival> rivals, report::Run run,
                          std::FILE* messages) {
  const std::filesystem::path out = job.results();
  std::filesystem::create_directories(out);
  store::OutputFolder folder(out, own_files_in(out),
                             {.command = run.command,
                              .question = digest_of_question(run.study, job.studies),
                              .outputs = files_of_report(),
                              .must_stay = [](const std::string& /*name*/) { return false; }});
  return write_reports({ranking_presentation, analysis::rank(std::move(rivals))}, run, folder, messages);
}

}  // namespace

std::filesystem::path CompareJob::folder_of(std::size_t study) const {
  const auto name_of = [](const std::filesystem::path& file, bool is_long) {
    return (is_long ? std::filesystem::absolute(file).parent_path().filename().string() + "-" : "") +
           file.stem().string();
  };
  for (const bool is_long : {false, true}) {
    const std::string name = name_of(studies[study], is_long);
    const auto is_alike = [&](const std::filesystem::path& other) { return name_of(other, is_long) == name; };
    if (std::ranges::count_if(studies, is_alike) == 1 && (out || name != "compare")) {
      return out.value_or("") / (name + ".out");
    }
  }
  return out.value_or("") / fmt::format("{}-{}.out", studies[study].stem().string(), study + 1);
}

std::vector<study::Study> checked_rivals(const CompareJob& job) {
  if (job.studies.size() < 2) {
    throw InputError({}, "there is only one study", "name one for each model that is to be compared");
  }
  std::vector<study::Study> studies;
  for (const std::filesystem::path& file : job.studies) {
    const std::filesystem::path folder = job.folder_of(studies.size());
    check_job(*command_named("identify"), studies.emplace_back(study::read_study(file, job.overrides)), folder);
  }
  analysis::check_same_data(studies);
  check_folder(job.results());
  refuse_file_in_place_of(job.results() / figures_folder);
  store::refuse_foreign_files(job.results(), own_files_in(job.results()), files_of_report());
  return studies;
}

std::string run_comparison(const CompareJob& job, const std::vector<study::Study>& studies, MPI_Comm ranks,
                           const std::atomic<bool>& stop, const farm::ProgressOutput& progress) {
  const auto start = std::chrono::steady_clock::now();
  const bool is_master = rank_in(ranks) == 0;
  std::vector<analysis::Rival> rivals;
  std::vector<std::string> names;
  for (const study::Study& study : studies) {
    const std::filesystem::path folder = job.folder_of(names.size());
    names.push_back(study.file.string());
    if (is_master && progress.stream != nullptr) {
      fmt::print(progress.stream, "Identifying {} in {}\n", names.back(), folder.string());
    }
    const auto keep = [&](const analysis::Summary& summary) {
      rivals.push_back({names.back(), folder.string(), summary});
    };
    std::exception_ptr error;
    try {
      std::ignore = run_job(*command_named("identify"), study, folder, ranks, stop, progress, keep);
    } catch (const std::exception&) {
      error = std::current_exception();
    }
    // Only the master hears of a failure, and the others must not begin the next study without it.
    if (RankTally(error ? 1 : 0, ranks).total > 0) {
      if (error) {
        std::rethrow_exception(error);
      }
      return "";
    }
  }
  if (!is_master) {
    return "";
  }
  return write_ranking(job, std::move(rivals),
                       {.command = "compare",
                        .study = fmt::format("{}", fmt::join(names, " ")),
                        .folder = job.results().string(),
                        .seed = studies[0].seed,
                        .seconds = seconds_since(start)},
                       progress.stream);
}

}  // namespace mesofit::commands
