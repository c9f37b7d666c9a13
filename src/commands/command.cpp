#include "commands/command.hpp"

#include <algorithm>
#include <array>

namespace mesofit::commands {

// Each has its file in commands/descriptors.
extern const Command simulate_command;
extern const Command sample_command;
extern const Command identify_command;
extern const Command fit_command;
extern const Command predict_command;
extern const Command scatter_command;
extern const Command plan_command;
extern const Command learn_command;

std::span<const Command* const> all_commands() {
  static const std::array commands{&simulate_command, &sample_command,  &identify_command, &fit_command,
                                   &predict_command,  &scatter_command, &plan_command,     &learn_command};
  return commands;
}

const Command* command_named(std::string_view name) {
  const auto found = std::ranges::find_if(all_commands(), [&](const Command* own) { return name == own->name; });
  return found == all_commands().end() ? nullptr : *found;
}

}  // namespace mesofit::commands
