#include "problem/group_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "input/text.hpp"

namespace amrc {
namespace {

using Groups = std::vector<const Group*>;

template <class Test>
Groups those(std::span<const Group* const> groups, const Test& test) {
  Groups found;
  std::ranges::copy_if(groups, std::back_inserter(found), [&](const Group* group) { return test(*group); });
  return found;
}

/// Keeps those that pass, if any does.
template <class Test>
void prefer(Groups& groups, const Test& test) {
  if (Groups found = those(groups, test); !found.empty()) groups = std::move(found);
}

std::string kind_of(const Group& group, int dimension) {
  return group.dimension == dimension ? "cells" : std::array{"nodes", "edges", "faces"}.at(group.dimension);
}

/// Two names for one place, such as a surface and the set of its nodes.
bool are_alike(const Group& one, const Group& other) {
  return (one.dimension != other.dimension || one.dimension == 0 || one.size() == other.size()) &&
         std::set(one.vertices.begin(), one.vertices.end()) == std::set(other.vertices.begin(), other.vertices.end());
}

/// The groups that a word without a kind may mean, after all that the manual settles.
Groups meanings(std::span<const Group* const> usable, int dimension, const std::string& word) {
  Groups found =
      those(usable, [&](const Group& group) { return group.name == word || std::to_string(group.number) == word; });
  if (found.empty())
    found = those(usable, [&](const Group& group) { return lower_case(group.name) == lower_case(word); });
  prefer(found, [&](const Group& group) { return group.dimension < dimension; });
  // Names such as "thickness:1" and "block_1" were given so that the bare number is left to another group.
  prefer(found, [&](const Group& group) { return !group.name.ends_with(':' + word) && group.name != "block_" + word; });
  const auto is_plain_number = [&](const Group* group) {
    return std::to_string(group->number) == word && !group->is_node_set;
  };
  if (std::ranges::all_of(found, is_plain_number))
    prefer(found, [&](const Group& group) { return group.dimension == dimension - 1; });
  std::erase_if(found, [&, first = found.empty() ? nullptr : found.front()](const Group* group) {
    return group != first && are_alike(*first, *group);
  });
  return found;
}

Groups meanings_with_kind(std::span<const Group* const> usable, int dimension, const std::string& word) {
  const std::size_t colon = word.find(':');
  if (Groups found = meanings(usable, dimension, word); !found.empty() || colon == std::string::npos) return found;
  const std::string kind = lower_case(word.substr(0, colon));
  const std::string name = word.substr(colon + 1);
  Groups found =
      meanings(those(usable, [&](const Group& group) { return kind_of(group, dimension) == kind; }), dimension, name);
  prefer(found, [&](const Group& group) { return group.name == name; });
  return found;
}

/// The simplest word that means this group alone.
std::string word_for(const Group* group, std::span<const Group* const> usable, int dimension) {
  const std::string kind = kind_of(*group, dimension) + ':';
  for (const std::string& word : {group->name, kind + group->name})
    if (meanings_with_kind(usable, dimension, word) == Groups{group}) return word;
  return kind + std::to_string(group->number);
}

}  // namespace

const Group* choose_group(std::span<const Group* const> usable, int dimension, const std::string& word,
                          const Location& where) {
  const Groups found = meanings_with_kind(usable, dimension, word);
  if (found.size() < 2) return found.empty() ? nullptr : found.front();
  std::vector<std::string> words;
  words.reserve(found.size());
  for (const Group* group : found) words.push_back(word_for(group, usable, dimension));
  throw InputError(
      {where, fmt::format("\"{}\" is ambiguous: the mesh has {} such groups, in different places", word, found.size()),
       fmt::format("Use one of: \"{}\"", fmt::join(words, "\", \""))});
}

}  // namespace amrc
