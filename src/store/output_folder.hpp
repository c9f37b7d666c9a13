#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/file_digest.hpp"
#include "store/file_list.hpp"

namespace mesofit::store {

/// What a command is about to do in an output folder.
struct OutputPlan {
  std::string command;
  /// As FileList::question.
  std::string question;
  /// The patterns of all that it may write.
  std::vector<std::string> outputs;
  /// Whether a file of an earlier result stays in its place, as one that the study reads does.
  std::function<bool(const std::string& name)> must_stay;
};

/// Throws InputError if one of the outputs would take the place of something that is not among the folder's own files.
void refuse_foreign_files(const std::filesystem::path& out, const FileList& own,
                          const std::vector<std::string>& outputs);

/// One command's turn in an output folder. It sees to three things:
///
/// - Nothing that mesofit did not make is deleted or replaced, and a file that the user has edited is kept.
/// - The result that was there can still be had, among the earlier results. It also stands in its place until the
///   command has a new one, and then those of its files that were not written anew go.
/// - Repeating a command piles up nothing. An earlier result is dropped if another has the same question and answer;
///   of other answers to one question, the last few are kept.
///
/// The list of files names every output before it is written, so a kill at any moment leaves nothing unaccounted for.
class OutputFolder {
 public:
  /// Answers to one question differ if a team of ranks rounds differently, or if an outside program was replaced.
  static constexpr int most_earlier_answers = 2;

  /// `own` tells which files in the folder are mesofit's. Throws InputError, with nothing changed, and RunError.
  OutputFolder(std::filesystem::path out, FileList own, OutputPlan plan);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  /// Lists what a command that did not finish has left.
  ~OutputFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return out_; }

  /// Completes the result. `write_report` writes its last files, and is given the notices on what becomes of the
  /// earlier ones. `answer` is as FileList::answer. Throws RunError.
  void finish(const std::string& answer, const std::function<void(const std::vector<std::string>&)>& write_report);

 private:
  void keep_what_is_there();
  void list_new_files();
  [[nodiscard]] bool is_as_found(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> sort_out_earlier_results(std::vector<std::string>& notices);
  [[nodiscard]] std::string notice_of_remaining_files() const;

  std::filesystem::path out_;
  FileList list_;
  OutputPlan plan_;
  /// Of the files that were there at the start, and of the list as it was written then.
  std::optional<FileStamp> stamp_of_list_;
  std::map<std::string, std::optional<FileStamp>> stamps_;
};

}  // namespace mesofit::store
