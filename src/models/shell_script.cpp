#include "models/shell_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <initializer_list>
#include <iterator>
#include <sstream>

#include "core/error.hpp"
#include "core/shell.hpp"

namespace mesofit::models {
namespace {

/// Code within code within code is taken as it stands beyond this depth.
constexpr int deepest_shell_code = 8;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string_view program_name(std::string_view word) {
  return word.substr(word.rfind('/') + 1);
}

bool is_shell(std::string_view word) {
  return is_one_of(program_name(word), {"sh", "bash", "dash", "ksh", "zsh", "sbatch"});
}

bool is_interpreter(std::string_view word) {
  return program_name(word).starts_with("python") ||
         is_one_of(program_name(word), {"perl", "ruby", "Rscript", "julia", "octave", "tclsh", "lua", "node"});
}

bool is_assignment(std::string_view word) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  const std::size_t sign = word.find('=');
  return sign != std::string_view::npos && sign > 0 && std::ranges::all_of(word.substr(0, sign), is_letter);
}

/// The arguments of one command, from its program on, and what is known of each.
struct Argument {
  const std::string* text;
  WordUse* use;
};

/// An interpreter may stand anywhere, as it does behind `mpirun -n 4`. Its first operand is its script.
void find_scripts(const std::vector<Argument>& arguments) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& word = *arguments[i].text;
    const bool is_of_shell = is_shell(word) || (i == 0 && is_one_of(word, {".", "source"}));
    if (i + 1 < arguments.size() && word == "-f" &&
        is_one_of(program_name(*arguments[0].text), {"awk", "gawk", "mawk", "sed", "make"})) {
      *arguments[i + 1].use = WordUse::script;
    }
    if (!is_of_shell && !is_interpreter(word)) {
      continue;
    }
    WordUse use = is_of_shell ? WordUse::shell_script : WordUse::script;
    std::size_t operand = i + 1;
    for (; operand < arguments.size() && arguments[operand].text->starts_with('-'); ++operand) {
      const std::string& option = *arguments[operand].text;
      if (!option.starts_with("--") && option.find('c') != std::string::npos) {
        use = is_of_shell ? WordUse::shell_code : WordUse::unknown;
      }
      operand += is_of_shell && !option.starts_with("--") && option.ends_with('o') ? 1 : 0;  // -o pipefail
    }
    if (operand < arguments.size()) {
      *arguments[operand].use = use;
    }
  }
}

/// The use that the programs of a known kind make of all their operands.
void find_operands(const std::vector<Argument>& arguments) {
  const std::string_view program = program_name(*arguments[0].text);
  WordUse use = WordUse::unknown;
  if (is_one_of(program, {"tee", "touch", "mkdir", "rm", "rmdir", "mv", "mkfifo", "truncate"})) {
    use = WordUse::written;
  } else if (is_one_of(program, {"cp", "rsync"})) {
    use = WordUse::copied;
  } else if (is_one_of(program, {"cd", "pushd"})) {
    use = WordUse::working_folder;
  } else if (program == "eval") {
    use = WordUse::shell_code;
  }
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    *arguments[i].use = arguments[i].text->starts_with('-') ? WordUse::unknown : use;
  }
  const bool names_target_first = std::ranges::any_of(arguments, [](const Argument& own) { return *own.text == "-t"; });
  if (use == WordUse::copied && arguments.size() > 2 && !names_target_first) {
    *arguments.back().use = WordUse::written;
  }
}

/// One for each word.
std::vector<WordUse> uses_in(const SimpleCommand& command) {
  using Role = ShellWord::Role;
  std::vector<WordUse> uses(command.size(), WordUse::unknown);
  std::vector<Argument> arguments;
  bool writes_shell_script = false;
  for (std::size_t i = 0; i < command.size(); ++i) {
    const std::string& text = command[i].text;
    if (command[i].role == Role::output) {
      uses[i] = WordUse::written;
      writes_shell_script = writes_shell_script || is_shell_script(text, "");
    }
    const bool is_prefix = is_one_of(text, {"if", "then", "elif", "else", "while", "until", "do", "!", "{", "time",
                                            "exec", "env", "nohup", "command", "export", "readonly", "local"});
    if (command[i].role != Role::argument || (arguments.empty() && is_prefix)) {
      continue;
    }
    if (arguments.empty() && is_assignment(text)) {
      uses[i] = WordUse::assignment;
    } else {
      arguments.push_back({&text, &uses[i]});
    }
  }
  if (arguments.empty()) {
    return uses;
  }
  *arguments[0].use = WordUse::program;
  find_operands(arguments);
  find_scripts(arguments);

  // A shell without a script runs what it is fed.
  const bool runs_input = is_shell(*arguments[0].text) && std::ranges::count(uses, WordUse::shell_script) == 0 &&
                          std::ranges::count(uses, WordUse::shell_code) == 0;
  for (std::size_t i = 0; i < command.size(); ++i) {
    if (command[i].role == Role::here_document &&
        (runs_input || writes_shell_script || is_shell_script("", command[i].text))) {
      uses[i] = WordUse::shell_code;
    } else if (command[i].role == Role::input && runs_input) {
      uses[i] = WordUse::shell_script;
    }
  }
  return uses;
}

void add_used_words(std::string_view script, int depth, std::vector<UsedWord>& words) {
  for (const SimpleCommand& command : parse_shell(script).commands) {
    const std::vector<WordUse> uses = uses_in(command);
    for (std::size_t i = 0; i < command.size(); ++i) {
      if (uses[i] == WordUse::shell_code && depth < deepest_shell_code) {
        add_used_words(command[i].text, depth + 1, words);
      } else {
        words.push_back({command[i].text, uses[i]});
      }
    }
  }
}

std::string with_backslashes(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char c : text) {
    escaped.append(special.find(c) == std::string_view::npos ? 0 : 1, '\\');
    escaped += c;
  }
  return escaped;
}

/// What to write within this quoting so that the shell reads `text`.
std::string as_literal(const std::string& text, Quoting quoting) {
  switch (quoting) {
    case Quoting::none:
      return shell_word(text);
    case Quoting::single_quotes:
      return fmt::format("'{}'", shell_word(text));
    case Quoting::double_quotes:
      return with_backslashes(text, "$`\"\\");
    case Quoting::here_document:
      return with_backslashes(text, "$`\\");
    default:
      return text;
  }
}

/// What to write within this quoting so that the shell reads the folder's name.
std::string as_folder(const std::string& folder, Quoting quoting) {
  switch (quoting) {
    case Quoting::none:
      return fmt::format("\"${}\"", study_variable);
    case Quoting::single_quotes:
      return fmt::format("'\"${}\"'", study_variable);
    case Quoting::literal_here_document:
      if (folder.find('\n') != std::string::npos) {
        throw InputError({folder}, "the line break in this name could end a here-document", "rename the folder");
      }
      return folder;
    default:
      return fmt::format("${{{}}}", study_variable);
  }
}

/// One for each mark. Within code that a second shell reads, it is what that shell needs, quoted for the first.
std::vector<std::string> replacements_in(std::string_view script, const std::string& folder, int depth) {
  const ShellSyntax syntax = parse_shell(script);
  std::vector<std::string> replacements(syntax.quotings.size());
  for (const SimpleCommand& command : syntax.commands) {
    const std::vector<WordUse> uses = uses_in(command);
    for (std::size_t i = 0; i < command.size(); ++i) {
      const bool is_code = uses[i] == WordUse::shell_code && depth < deepest_shell_code;
      const std::vector<std::string> inner =
          is_code ? replacements_in(command[i].text, folder, depth + 1) : std::vector<std::string>();
      for (std::size_t number = 0; const std::size_t mark : command[i].marks) {
        const Quoting quoting = syntax.quotings[mark];
        replacements[mark] = is_code ? as_literal(inner.at(number++), quoting) : as_folder(folder, quoting);
      }
    }
  }
  replacements.resize(std::ranges::count(script, folder_mark));
  return replacements;
}

}  // namespace

std::vector<UsedWord> used_words(std::string_view script) {
  std::vector<UsedWord> words;
  add_used_words(script, 0, words);
  return words;
}

std::string with_folder_as_text(std::string_view script, const std::string& folder) {
  const std::vector<std::string> replacements =
      shell_word(folder) == folder ? std::vector<std::string>(std::ranges::count(script, folder_mark), folder)
                                   : replacements_in(script, folder, 0);
  std::string result;
  for (std::size_t mark = 0; const char c : script) {
    result += c == folder_mark ? replacements[mark++] : std::string(1, c);
  }
  return result;
}

bool is_shell_script(std::string_view name, std::string_view content) {
  if (!content.starts_with("#!")) {
    return is_one_of(std::filesystem::path(name).extension().string(), {".sh", ".bash", ".sbatch", ".slurm", ".pbs"});
  }
  std::istringstream words(std::string(content.substr(2, content.find('\n') - 2)));
  return std::any_of(std::istream_iterator<std::string>(words), {}, is_shell);
}

}  // namespace mesofit::models
