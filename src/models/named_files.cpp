#include "models/named_files.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <map>
#include <set>

#include "core/text.hpp"
#include "models/shell_script.hpp"

namespace mesofit::models {
namespace {

namespace fs = std::filesystem;

/// A larger file is read again only if its stamp has changed.
constexpr std::int64_t largest_small_file = 16 << 20;

/// What may stand before a path within a longer text, and behind it.
constexpr std::string_view before_path = " \t\n\"'=,:(<@[";
constexpr std::string_view behind_path = " \t\r\"',:;|&<>()]}";

/// All that the texts tell of one file.
struct Mention {
  Location where;
  bool is_written = false;
  /// As a program, a script, the source of a copy, or a file that a deck includes.
  bool is_read = false;
  /// Directly behind `{{study_dir}}` in the command.
  bool is_spelled_out = false;
};

bool has_wildcard(std::string_view name) {
  return name.find_first_of("*?[") != std::string_view::npos;
}

bool is_log(const fs::path& path) {
  return std::ranges::count(std::array<fs::path, 5>{".log", ".out", ".tmp", ".lock", ".pid"}, path.extension()) > 0;
}

bool is_within(const fs::path& path, std::initializer_list<std::string_view> folders) {
  std::error_code ignored;
  const std::string real = fs::weakly_canonical(path, ignored).string();
  return std::ranges::any_of(folders, [&](std::string_view folder) { return real.starts_with(folder); });
}

bool is_compiled(const fs::path& path) {
  std::string magic(4, ' ');
  std::ifstream(path, std::ios::binary).read(magic.data(), std::ssize(magic));
  return magic == "\177ELF";
}

/// Whether the words before a path in a line of a deck say that it is read.
bool announces_input(std::string_view before) {
  const std::string words = lower_case(before);
  const auto has = [&](std::string_view word) { return words.find(word) != std::string::npos; };
  return std::ranges::any_of(std::array{"include", "input", "import"}, has) &&
         std::ranges::none_of(std::array{"out", "write", "save"}, has);
}

/// Collects the paths in texts in which `folder_mark` stands for the study's folder. Its names keep that mark.
class PathFinder {
 public:
  explicit PathFinder(const fs::path& study_folder) : study_folder_(study_folder.string()) {}

  [[nodiscard]] fs::path path_of(const std::string& name) const {
    return name.starts_with(folder_mark) ? study_folder_ + name.substr(1) : name;
  }

  [[nodiscard]] const std::map<std::string, Mention>& mentions() const { return mentions_; }

  void search(const NamingText& source) {
    where_ = source.where;
    // A number in a name may be any.
    const std::string text = source.text->outline("*", {&folder_mark, 1});
    if (source.kind != NamingText::Kind::other) {
      search_script(text, source.kind == NamingText::Kind::command);
    } else if (source.text->text().find(folder_mark) == std::string::npos) {
      search_text(text, {}, true);
    }
  }

 private:
  void search_script(const std::string& script, bool is_command) {
    const char* home = std::getenv("HOME");
    std::map<std::string, std::string> variables{{study_variable, {folder_mark}},
                                                 {"HOME", home != nullptr ? home : ""}};
    std::string working_folder;
    for (const UsedWord& word : used_words(script)) {
      std::string text = expanded(word.text, variables);
      const bool is_relative = !text.starts_with('/') && !text.starts_with(folder_mark);
      const Mention mention{.is_written = word.use == WordUse::written,
                            .is_spelled_out = is_command && word.text.find(folder_mark) != std::string::npos};
      if (word.use == WordUse::assignment) {
        variables[text.substr(0, text.find('='))] = text.substr(text.find('=') + 1);
      } else if (is_relative && !working_folder.empty() && text.find(folder_mark) == std::string::npos &&
                 exists(fmt::format("{}/{}", working_folder, text))) {
        text = fmt::format("{}/{}", working_folder, fs::path(text).lexically_normal().string());
      }
      if (word.use == WordUse::working_folder) {
        working_folder = text.starts_with('/') || text.starts_with(folder_mark) ? text : "";
      } else {
        search_word(text, word.use, mention);
      }
    }
  }

  /// With `$NAME`, `${NAME}` and `~` replaced, as far as they are known.
  static std::string expanded(std::string word, const std::map<std::string, std::string>& variables) {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    constexpr std::size_t longest = 4096;
    if (word.starts_with("~/")) {
      word.replace(0, 1, "$HOME");
    }
    std::size_t sign = word.find('$');
    while (sign != std::string::npos) {
      const std::size_t braces = word.compare(sign, 2, "${") == 0 ? 1 : 0;
      const std::size_t begin = sign + 1 + braces;
      const std::size_t end = std::min(word.find_first_not_of(letters, begin), word.size());
      const auto known = variables.find(word.substr(begin, end - begin));
      if (known != variables.end() && known->second.size() < longest) {
        word.replace(sign, end + braces - sign, known->second);
        sign = word.find('$', sign + known->second.size());
      } else {
        sign = word.find('$', sign + 1);
      }
    }
    return word;
  }

  void search_word(const std::string& word, WordUse use, Mention mention) {
    const bool is_one_path = (word.starts_with('/') || word.starts_with(folder_mark)) &&
                             word.find(folder_mark, 1) == std::string::npos && word.find('\n') == std::string::npos;
    if (!is_one_path || (!exists(word) && !has_wildcard(word) && existing_start(word))) {
      search_text(word, mention, false);
      return;
    }
    mention.is_read = use == WordUse::program || use == WordUse::shell_script || use == WordUse::script;
    if (use == WordUse::copied) {
      note_copied(word, mention);
    } else {
      note(word, mention);
    }
  }

  /// In a deck, or in an argument such as `--mesh=/data/beam.msh`, nothing marks the end of a path. It is taken to be
  /// the longest that exists.
  void search_text(std::string_view text, Mention mention, bool is_deck) {
    constexpr std::size_t longest_path = 500;
    for (std::size_t begin = 0; begin < text.size(); ++begin) {
      const bool may_begin = begin == 0 || before_path.find(text[begin - 1]) != std::string_view::npos;
      if (text[begin] != folder_mark && !(text[begin] == '/' && may_begin)) {
        continue;
      }
      std::string_view line = text.substr(begin, longest_path);
      line = line.substr(0, std::min(line.find('\n'), line.find(folder_mark, 1)));
      const std::string name(existing_start(line).value_or(line.substr(0, line.find_first_of(behind_path))));
      const std::string_view before = text.substr(0, begin).substr(begin - std::min(begin, longest_path));
      mention.is_read = is_deck && announces_input(before.substr(before.rfind('\n') + 1));
      note(name, mention);
      begin += name.size() - 1;
    }
  }

  [[nodiscard]] bool exists(const std::string& name) const {
    std::error_code ignored;
    return name.find(folder_mark, 1) == std::string::npos && fs::exists(path_of(name), ignored);
  }

  [[nodiscard]] std::optional<std::string_view> existing_start(std::string_view text) const {
    for (std::size_t end = text.size(); end != std::string_view::npos && end > 1;
         end = text.find_last_of(behind_path, end - 1)) {
      if (exists(std::string(text.substr(0, end)))) {
        return text.substr(0, end);
      }
    }
    return std::nullopt;
  }

  /// The names that a pattern stands for; itself if it is none.
  [[nodiscard]] std::vector<std::string> matches_of(const std::string& name) const {
    if (!has_wildcard(name) || exists(name)) {
      return {name};
    }
    const bool is_in_study = name.starts_with(folder_mark);
    std::string pattern;
    for (const char c : is_in_study ? study_folder_ : "") {
      pattern += c == '/' ? "/" : std::string{'\\', c};
    }
    pattern += name.substr(is_in_study ? 1 : 0);
    glob_t found{};
    glob(pattern.c_str(), 0, nullptr, &found);
    std::vector<std::string> names;
    for (const std::string path : std::span(found.gl_pathv, found.gl_pathc)) {
      names.push_back(is_in_study ? folder_mark + path.substr(study_folder_.size()) : path);
    }
    globfree(&found);
    return names;
  }

  void add(const std::string& name, const Mention& mention) {
    Mention& known = mentions_.try_emplace(name, Mention{.where = where_}).first->second;
    known.is_written = known.is_written || mention.is_written;
    known.is_read = known.is_read || mention.is_read;
    known.is_spelled_out = known.is_spelled_out || mention.is_spelled_out;
  }

  void note(const std::string& name, Mention mention) {
    // More are likely to be what the samples write, each under a name of its own.
    constexpr std::size_t most_matches = 50;
    const bool is_in_study = name.starts_with(folder_mark);
    if (name.size() < 2 || (!is_in_study && !fs::path(name).has_filename())) {
      return;
    }
    // A slash and a star are more often a comment or a division than a pattern.
    const bool is_worth_matching = is_in_study || exists(name.substr(0, name.find('/', 1)));
    const std::vector<std::string> names = is_worth_matching ? matches_of(name) : std::vector<std::string>();
    if (names.size() > most_matches) {
      add(name, {});
      return;
    }
    for (const std::string& match : names) {
      mention.is_spelled_out = mention.is_spelled_out && match == name && is_in_study;
      if (is_in_study || exists(match)) {
        add(match, mention);
      }
    }
  }

  /// A folder is copied with all that is in it. The study's own is left out, since the output may be there.
  void note_copied(const std::string& name, Mention mention) {
    std::error_code ignored;
    const auto holds_study = [&](const fs::path& folder) {
      const std::string real = (fs::weakly_canonical(folder, ignored) / "").string();
      return (fs::weakly_canonical(study_folder_, ignored) / "").string().starts_with(real);
    };
    if (const fs::path path = path_of(name);
        holds_study(path) || ((name.ends_with("/*") || name.ends_with("/*.*")) && holds_study(path.parent_path()))) {
      add(name, {});
      return;
    }
    for (const std::string& match : matches_of(name)) {
      const fs::path path = path_of(match);
      mention.is_read = !is_log(path);
      mention.is_spelled_out = mention.is_spelled_out && match == name && name.starts_with(folder_mark);
      if (!fs::is_directory(path, ignored)) {
        add(match, mention);
        continue;
      }
      for (const fs::directory_entry& entry :
           fs::recursive_directory_iterator(path, fs::directory_options::skip_permission_denied, ignored)) {
        if (entry.is_regular_file(ignored)) {
          add(match + entry.path().string().substr(path.string().size()), {.is_read = !is_log(entry.path())});
        }
      }
    }
  }

  std::string study_folder_;
  Location where_;
  std::map<std::string, Mention> mentions_;
};

/// Empty if it can be watched.
std::string why_not_watched(const fs::path& path, const Mention& mention, bool is_in_study) {
  std::error_code ignored;
  if (mention.is_written) {
    return "the command writes it";
  }
  if (is_log(path) && !mention.is_read) {
    return "its ending is that of a log";
  }
  if (!fs::exists(path, ignored)) {
    return has_wildcard(path.filename().string()) ? "it stands for too many files" : "it is not there";
  }
  if (!fs::is_regular_file(path, ignored)) {
    return "it is a folder, or no plain file";
  }
  if (!is_in_study && is_within(path, {"/usr/", "/bin/", "/sbin/", "/lib/", "/lib64/", "/etc/"})) {
    return "it belongs to the system";
  }
  return fs::file_size(path, ignored) == 0 ? "it is empty" : "";
}

NamedFile judged(const std::string& name, const fs::path& path, const Mention& mention) {
  const bool is_in_study = name.starts_with(folder_mark);
  NamedFile file{.name = name.substr(is_in_study ? 1 : 0),
                 .path = path,
                 .where = mention.where,
                 .why_not = why_not_watched(path, mention, is_in_study),
                 .stamp = stamp_of(path)};
  std::error_code ignored;
  const bool is_executable = (fs::status(path, ignored).permissions() & fs::perms::owner_exec) != fs::perms::none;
  const bool has_name_of_input = !is_log(path) && (path.has_extension() || (file.stamp && is_executable));
  const bool is_spelled_input = mention.is_spelled_out && has_name_of_input;
  if (!file.why_not.empty()) {
    const bool is_wanted = (is_spelled_input || mention.is_read) && !mention.is_written && is_in_study;
    if (is_wanted && !file.stamp && name.find_first_of("*?[$") == std::string::npos) {
      file.watch = NamedFile::Watch::missing;
    }
    return file;
  }

  const std::optional<std::uint64_t> digest = content_digest(path);
  if (!digest) {
    file.why_not = "it cannot be read";
    return file;
  }
  file.digest = *digest;
  // An installed program is as much at home in other studies, whose samples its first sight should not cost.
  const bool is_input = is_spelled_input || (mention.is_read && (is_in_study || !is_compiled(path)));
  file.watch = is_input ? NamedFile::Watch::as_input : NamedFile::Watch::by_sample;
  file.was_always_watched = is_spelled_input && file.stamp && file.stamp->size <= largest_small_file &&
                            name.find_first_of(" \t\n;|&<>()\"'\\") == std::string::npos;
  return file;
}

}  // namespace

std::vector<NamedFile> find_named_files(const std::vector<NamingText>& texts, const fs::path& study_folder) {
  PathFinder finder(study_folder);
  for (const NamingText& text : texts) {
    finder.search(text);
  }
  // One file may go by several names.
  std::set<fs::path> written;
  for (const auto& [name, mention] : finder.mentions()) {
    if (mention.is_written) {
      written.insert(finder.path_of(name).lexically_normal());
    }
  }
  std::vector<NamedFile> files;
  for (auto [name, mention] : finder.mentions()) {
    const fs::path path = finder.path_of(name);
    mention.is_written = written.contains(path.lexically_normal());
    if (name.starts_with(folder_mark) || !is_within(path, {"/dev/", "/proc/", "/sys/"})) {
      files.push_back(judged(name, path, mention));
    }
  }
  return files;
}

std::optional<std::uint64_t> present_digest(const NamedFile& file) {
  const bool is_large = file.stamp && file.stamp->size > largest_small_file;
  return is_large && stamp_of(file.path) == file.stamp ? file.digest : content_digest(file.path);
}

}  // namespace mesofit::models
