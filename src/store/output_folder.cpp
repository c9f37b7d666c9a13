#include "store/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/first_few.hpp"
#include "store/earlier_results.hpp"

namespace mesofit::store {
namespace {

namespace fs = std::filesystem;

/// In place of a command's name, for files that are kept without a result.
constexpr const char* edited_files = "edited";

bool is_same_result(const FileList& one, const FileList& other) {
  return !one.question.empty() && one.question == other.question && one.answer == other.answer;
}

std::string notice_of_keeping(const fs::path& out, const EarlierResult& result) {
  const std::string place = (out / earlier_results_name / result.name).string();
  if (result.list.command != edited_files) {
    return fmt::format("The report of {} in {} is replaced. It is kept with its files in {}.", result.list.command,
                       out.string(), place);
  }
  std::vector<std::string> names;
  for (const auto& [name, digest] : result.list.digests) {
    names.push_back(name);
  }
  return fmt::format("What may hold work of yours is kept in {}: {}.", place, first_few(names));
}

}  // namespace

void refuse_foreign_files(const fs::path& out, const FileList& own, const std::vector<std::string>& outputs) {
  std::vector<std::string> foreign;
  for (const std::string& name : names_fitting(out, outputs)) {
    if (!own.digests.contains(name) && !own.doubtful.contains(name)) {
      foreign.push_back(name);
    }
  }
  if (!foreign.empty()) {
    throw InputError({out.string()},
                     fmt::format("the output would replace {}, which mesofit did not make", first_few(foreign)),
                     "name another folder with --out, or move what is yours away");
  }
}

OutputFolder::OutputFolder(fs::path out, FileList own, OutputPlan plan)
    : out_(std::move(out)), list_(std::move(own)), plan_(std::move(plan)) {
  refuse_foreign_files(out_, list_, plan_.outputs);
  for (const std::string& name : names_fitting(out_, plan_.outputs)) {
    if (list_.doubtful.erase(name) > 0) {
      list_.digests[name] = unknown_digest;
    }
  }
  std::erase_if(list_.digests, [&](const auto& entry) { return !is_taken(out_ / entry.first); });
  std::erase_if(list_.doubtful, [&](const std::string& name) { return !is_taken(out_ / name); });
  keep_what_is_there();

  list_.state = FileList::State::running;
  list_.command = plan_.command;
  list_.question = plan_.question;
  list_.answer.clear();
  list_.expected = plan_.outputs;
  write_file_list(out_, list_);
  stamp_of_list_ = stamp_of(out_ / file_list_name);

  // A folder cannot be replaced by a renaming, so it has to make room.
  for (const std::string& name : names_fitting(out_, plan_.outputs)) {
    if (fs::is_directory(fs::symlink_status(out_ / name))) {
      fs::remove_all(out_ / name);
      list_.digests.erase(name);
    }
  }
  for (const auto& [name, digest] : list_.digests) {
    stamps_[name] = stamp_of(out_ / name);
  }
}

// A finished result is kept whole. What a command has left unfinished will be made again, unless it was edited.
void OutputFolder::keep_what_is_there() {
  const bool has_result = list_.state == FileList::State::finished && !list_.command.empty();
  FileList kept{.command = edited_files};
  if (has_result) {
    kept = {.command = list_.command, .question = list_.question, .answer = list_.answer};
  }
  for (auto& [name, digest] : list_.digests) {
    const std::string present = present_digest(out_ / name);
    if (has_result || present != digest || digest == unknown_digest) {
      kept.digests[name] = digest;
    }
    digest = present;
  }
  if (kept.digests.empty()) {
    return;
  }
  list_.untold.push_back(keep_as_earlier_result(out_, kept));
  for (const auto& [name, digest] : kept.digests) {
    if (!fs::path(name).has_parent_path()) {
      list_.moved[name] = list_.untold.back();
    }
  }
}

OutputFolder::~OutputFolder() {
  // The list is another if this command has finished, or if a second one has taken the folder over.
  if (stamp_of(out_ / file_list_name) != stamp_of_list_ || list_.state != FileList::State::running) {
    return;
  }
  try {
    list_new_files();
    list_.state = FileList::State::ended;
    write_file_list(out_, list_);
  } catch (const std::exception&) {
    return;  // The list on the disk is that of a killed command, which serves too.
  }
}

bool OutputFolder::is_as_found(const std::string& name) const {
  const auto found = stamps_.find(name);
  return found != stamps_.end() && found->second == stamp_of(out_ / name);
}

void OutputFolder::list_new_files() {
  std::erase_if(list_.digests, [&](const auto& entry) { return !is_taken(out_ / entry.first); });
  for (const std::string& name : names_fitting(out_, plan_.outputs)) {
    if (!is_as_found(name)) {
      list_.digests[name] = present_digest(out_ / name);
    }
  }
}

/// Returns those that can go, and adds a notice for each new one that stays.
std::vector<std::string> OutputFolder::sort_out_earlier_results(std::vector<std::string>& notices) {
  std::vector<EarlierResult> results = earlier_results(out_);
  std::vector<std::string> needless;
  for (const std::string& name : list_.untold) {
    const auto own = std::ranges::find(results, name, &EarlierResult::name);
    if (own == results.end()) {
      continue;
    }
    const auto twin = std::find_if(results.begin(), own, [&](const EarlierResult& older) {
      return is_same_result(older.list, own->list) && is_untouched(out_, older);
    });
    const bool is_repeated = is_same_result(own->list, list_);
    if ((!is_repeated && twin == own) || !is_untouched(out_, *own)) {
      notices.push_back(notice_of_keeping(out_, *own));
      continue;
    }
    if (!is_repeated) {
      notices.push_back(notice_of_keeping(out_, *twin));
    }
    for (auto& [file, result] : list_.moved) {
      result = result == name ? twin->name : result;
    }
    needless.push_back(name);
    results.erase(own);
  }

  std::erase_if(results, [&](const EarlierResult& result) { return result.list.question != list_.question; });
  for (int oldest = 0; oldest + most_earlier_answers < std::ssize(results); ++oldest) {
    if (is_untouched(out_, results[oldest])) {
      needless.push_back(results[oldest].name);
      notices.push_back(fmt::format("{} is removed: of the repeats of one command, the last {} are kept.",
                                    (out_ / earlier_results_name / needless.back()).string(), most_earlier_answers));
    }
  }
  return needless;
}

std::string OutputFolder::notice_of_remaining_files() const {
  std::vector<std::string> names(list_.doubtful.begin(), list_.doubtful.end());
  for (const auto& [name, stamp] : stamps_) {
    if (is_as_found(name) && plan_.must_stay(name)) {
      names.push_back(name);
    }
  }
  if (names.empty()) {
    return "";
  }
  return fmt::format("Left in {} from before, and no result of this command: {}.", out_.string(), first_few(names));
}

void OutputFolder::finish(const std::string& answer,
                          const std::function<void(const std::vector<std::string>&)>& write_report) {
  list_.answer = answer;
  std::vector<std::string> notices;
  const std::vector<std::string> needless = sort_out_earlier_results(notices);
  if (std::string notice = notice_of_remaining_files(); !notice.empty()) {
    notices.push_back(std::move(notice));
  }
  write_report(notices);

  for (const auto& [name, stamp] : stamps_) {
    if (is_as_found(name) && !plan_.must_stay(name)) {
      fs::remove_all(out_ / name);
    }
  }
  for (const std::string& name : needless) {
    discard_earlier_result(out_, name);
  }
  list_new_files();
  std::erase_if(list_.moved, [&](const auto& entry) {
    return is_taken(out_ / entry.first) || !is_taken(out_ / earlier_results_name / entry.second / entry.first);
  });
  list_.state = FileList::State::finished;
  list_.expected.clear();
  list_.untold.clear();
  write_file_list(out_, list_);
}

}  // namespace mesofit::store
