#include "models/shell_syntax.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace mesofit::models {
namespace {

bool is_among(char c, std::string_view characters) {
  return characters.find(c) != std::string_view::npos;
}

/// A parser by recursive descent. Each of its steps takes what it has read off the front of the script.
class ShellParser {
 public:
  explicit ShellParser(std::string_view script) : rest_(script) {}

  ShellSyntax parse() {
    read_commands(std::nullopt);
    return std::move(syntax_);
  }

 private:
  /// A here-document that has been announced, and begins on the next line.
  struct HereDocument {
    std::string delimiter;
    bool is_literal = false;
    std::size_t command = 0;
  };

  bool skip(std::string_view text) {
    const bool is_there = rest_.starts_with(text);
    rest_.remove_prefix(is_there ? text.size() : 0);
    return is_there;
  }

  void take_character(ShellWord& word, Quoting quoting) {
    if (rest_.empty()) {
      return;
    }
    if (rest_[0] == folder_mark) {
      word.marks.push_back(syntax_.quotings.size());
      syntax_.quotings.push_back(quoting);
    }
    word.text += rest_[0];
    rest_.remove_prefix(1);
  }

  void take_until(char end, ShellWord& word, Quoting quoting) {
    while (!rest_.empty() && rest_[0] != end) {
      take_character(word, quoting);
    }
  }

  /// One character, escape or substitution, in a place where the shell expands them.
  void take_expanding(ShellWord& word, Quoting quoting) {
    constexpr int deepest = 100;
    if (skip("\\\n")) {
      return;
    }
    if (rest_.size() > 1 && rest_[0] == '\\' && (quoting == Quoting::none || is_among(rest_[1], "$`\"\\"))) {
      rest_.remove_prefix(1);
      take_character(word, quoting);
    } else if (rest_.starts_with("$((")) {
      take_until(')', word, quoting);  // Arithmetic, in which << and > redirect nothing.
    } else if (depth_ < deepest && (rest_.starts_with("$(") || rest_[0] == '`')) {
      const bool has_brackets = skip("$(");
      rest_.remove_prefix(has_brackets ? 0 : 1);
      ++depth_;
      read_commands(has_brackets ? ')' : '`');
      --depth_;
      word.text += "$()";
    } else {
      take_character(word, quoting);
    }
  }

  ShellWord read_word(ShellWord::Role role, std::optional<char> end) {
    ShellWord word{.role = role};
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
    int open_brackets = 0;
    while (!rest_.empty()) {
      if (open_brackets > 0 && skip(")")) {
        --open_brackets;
      } else if (is_among(rest_[0], " \t\n;&|<>()") || rest_[0] == end) {
        break;
      } else if (skip("'")) {
        take_until('\'', word, Quoting::single_quotes);
        skip("'");
      } else if (skip("\"")) {
        while (!rest_.empty() && !skip("\"")) {
          take_expanding(word, Quoting::double_quotes);
        }
      } else {
        open_brackets += rest_.starts_with("$((") ? 2 : 0;
        take_expanding(word, Quoting::none);
      }
    }
    return word;
  }

  void announce_here_document(std::size_t command, std::optional<char> end) {
    skip("-");
    const std::string_view before = rest_;
    std::string delimiter = read_word(ShellWord::Role::argument, end).text;
    const bool is_quoted = before.find_first_of("'\"\\") < before.size() - rest_.size();
    announced_.push_back({std::move(delimiter), is_quoted, command});
  }

  void read_here_document(const HereDocument& document) {
    ShellWord body{.role = ShellWord::Role::here_document};
    while (!rest_.empty()) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      if (line.substr(std::min(line.find_first_not_of('\t'), line.size())) == document.delimiter) {
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        break;
      }
      if (document.is_literal) {
        take_until('\n', body, Quoting::literal_here_document);
      }
      while (!rest_.empty() && rest_[0] != '\n') {
        take_expanding(body, Quoting::here_document);
      }
      take_character(body, Quoting::here_document);
    }
    syntax_.commands[document.command].push_back(std::move(body));
  }

  std::size_t begin_command() {
    syntax_.commands.emplace_back();
    return syntax_.commands.size() - 1;
  }

  /// Up to the character that ends a substitution, or to the end of the script.
  void read_commands(std::optional<char> end) {
    using Role = ShellWord::Role;
    std::size_t command = begin_command();
    const auto add_word = [&](Role role) {
      ShellWord word = read_word(role, end);
      syntax_.commands[command].push_back(std::move(word));
    };
    int open_brackets = 0;
    while (!rest_.empty()) {
      const char next = rest_[0];
      if (next == end && (next != ')' || open_brackets == 0)) {
        rest_.remove_prefix(1);
        return;
      }
      if (skip(" ") || skip("\t") || skip("\\\n")) {
        continue;
      }
      if (next == '#') {
        ShellWord comment{.role = Role::comment};
        take_until('\n', comment, Quoting::comment);
        syntax_.commands.push_back({std::move(comment)});
      } else if (skip("<<<")) {
        add_word(Role::here_document);
      } else if (skip("<<")) {
        announce_here_document(command, end);
      } else if (skip(">>") || skip(">|") || skip(">&") || skip("<>") || skip(">")) {
        add_word(Role::output);
      } else if (skip("<&") || skip("<")) {
        add_word(Role::input);
      } else if (is_among(next, "\n;&|()")) {
        rest_.remove_prefix(1);
        open_brackets += next == '(' ? 1 : 0;
        open_brackets -= next == ')' && open_brackets > 0 ? 1 : 0;
        if (next == '\n') {
          std::ranges::for_each(std::exchange(announced_, {}), [&](const auto& own) { read_here_document(own); });
        }
        command = begin_command();
      } else {
        add_word(Role::argument);
        // The 2 of 2> is no argument.
        const std::string& word = syntax_.commands[command].back().text;
        if (word.size() == 1 && is_among(word[0], "0123456789") && !rest_.empty() && is_among(rest_[0], "<>")) {
          syntax_.commands[command].pop_back();
        }
      }
    }
  }

  std::string_view rest_;
  ShellSyntax syntax_;
  std::vector<HereDocument> announced_;
  int depth_ = 0;
};

}  // namespace

ShellSyntax parse_shell(std::string_view script) {
  ShellSyntax syntax = ShellParser(script).parse();
  std::erase_if(syntax.commands, [](const SimpleCommand& command) { return command.empty(); });
  return syntax;
}

}  // namespace mesofit::models
