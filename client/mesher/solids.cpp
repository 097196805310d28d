#include "client/mesher/solids.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

namespace amrc::mesher {
namespace {

/// The dimension and the number of an entity or of a physical group.
using Id = std::pair<int, int>;

struct PhysicalGroup {
  std::string name;
  std::vector<int> entities;
};

std::map<Id, PhysicalGroup> physical_groups() {
  gmsh::vectorpair ids;
  gmsh::model::getPhysicalGroups(ids);
  std::map<Id, PhysicalGroup> groups;
  for (const Id& id : ids) {
    gmsh::model::getPhysicalName(id.first, id.second, groups[id].name);
    gmsh::model::getEntitiesForPhysicalGroup(id.first, id.second, groups[id].entities);
  }
  return groups;
}

/// The entities of that dimension that are in a group.
std::set<Id> grouped(int dimension) {
  std::set<Id> entities;
  for (const auto& [id, group] : physical_groups())
    for (const int entity : group.entities)
      if (id.first == dimension) entities.emplace(dimension, std::abs(entity));
  return entities;
}

/// Those of OpenCASCADE's entities that must outlast a change: all in groups, and what is embedded in them.
gmsh::vectorpair entities_to_keep(int dimension) {
  std::set<Id> wanted;
  for (int level = 0; level <= dimension; ++level)
    for (const Id& entity : grouped(level)) {
      gmsh::vectorpair embedded;
      if (level >= 2) gmsh::model::mesh::getEmbedded(level, entity.second, embedded);
      wanted.insert(embedded.begin(), embedded.end());
      wanted.insert(entity);
    }
  gmsh::vectorpair entities;
  gmsh::model::occ::getEntities(entities);
  std::erase_if(entities, [&](const Id& entity) { return !wanted.contains(entity); });
  std::ranges::sort(entities, std::greater());  // a side that came before its solid would be left behind
  return entities;
}

/// The length, area or volume of some entities, and their centre. Points weigh 1.
struct Mass {
  double total = 0;
  std::array<double, 3> centre{};

  explicit Mass(const gmsh::vectorpair& entities) {
    for (const auto& [dimension, number] : entities) {
      double mass = 1;
      std::array<double, 3> at{};
      if (dimension == 0) {
        std::array<double, 3> same{};
        gmsh::model::occ::getBoundingBox(0, number, at[0], at[1], at[2], same[0], same[1], same[2]);
      } else {
        gmsh::model::occ::getMass(dimension, number, mass);
        gmsh::model::occ::getCenterOfMass(dimension, number, at[0], at[1], at[2]);
      }
      total += mass;
      for (std::size_t i = 0; i < at.size() && total > 0; ++i) centre[i] += mass / total * (at[i] - centre[i]);
    }
  }

  [[nodiscard]] bool is_like(const Mass& other, double extent, double tolerance) const {
    const double distance =
        std::hypot(centre[0] - other.centre[0], centre[1] - other.centre[1], centre[2] - other.centre[2]);
    return std::abs(total - other.total) <= tolerance * total && distance <= tolerance * extent;
  }
};

double model_extent() {
  std::array<double, 6> box{};
  gmsh::model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  return std::hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
}

/// Cuts the entities by each other, and returns the pieces of each. Gmsh reports none, or wrong ones, for a side that
/// has not changed, so that is found again by its mass.
std::map<Id, gmsh::vectorpair> cut(const gmsh::vectorpair& entities, int dimension) {
  const double extent = model_extent();
  std::map<Id, Mass> before;
  for (const Id& entity : entities) before.emplace(entity, gmsh::vectorpair{entity});
  gmsh::vectorpair all;
  std::vector<gmsh::vectorpair> reported;
  gmsh::model::occ::fragment(entities, {}, all, reported);
  gmsh::model::occ::synchronize();
  all.clear();
  gmsh::model::occ::getEntities(all);
  std::map<Id, Mass> sides;
  for (const Id& entity : all)
    if (entity.first < dimension && std::ranges::count(entities, entity.first, &Id::first) > 0)
      sides.emplace(entity, gmsh::vectorpair{entity});

  constexpr double rounding = 1e-6;
  constexpr double quadrature_error = 0.02;
  std::map<Id, gmsh::vectorpair> pieces_of;
  for (std::size_t i = 0; i < entities.size(); ++i) {
    const Mass& mass = before.at(entities[i]);
    gmsh::vectorpair& pieces = pieces_of[entities[i]];
    for (const auto& [side, its_mass] : sides)
      if (side.first == entities[i].first && mass.is_like(its_mass, extent, rounding)) pieces.push_back(side);
    if (pieces.size() != 1) pieces = reported.at(i);
    if (mass.total > 0 && !mass.is_like(Mass(pieces), extent, quadrature_error))
      throw std::runtime_error(
          "its solids cannot be joined without moving a group. Join them yourself, or set mesh.join = false");
  }
  return pieces_of;
}

/// Puts the pieces into the groups of their origins. True if solids overlapped.
bool fragment(const gmsh::vectorpair& entities, int dimension) {
  const std::map<Id, PhysicalGroup> groups = physical_groups();
  std::map<Id, gmsh::vectorpair> pieces_of = cut(entities, dimension);
  gmsh::model::removePhysicalGroups();
  std::set<Id> seen;
  bool overlapped = false;
  for (const auto& [entity, pieces] : pieces_of)
    for (const Id& piece : pieces) overlapped |= piece.first == dimension && !seen.insert(piece).second;
  for (const auto& [id, group] : groups) {
    std::set<int> members;
    for (const int number : group.entities) {
      const Id entity{id.first, std::abs(number)};
      for (const Id& piece : pieces_of.try_emplace(entity, gmsh::vectorpair{entity}).first->second)
        members.insert(piece.second);
    }
    gmsh::model::addPhysicalGroup(id.first, {members.begin(), members.end()}, id.second);
    if (!group.name.empty()) gmsh::model::setPhysicalName(id.first, id.second, group.name);
  }
  return overlapped;
}

}  // namespace

void group_all(int dimension, std::vector<Note>& notes) {
  const bool has_groups = !physical_groups().empty();
  for (int level = has_groups ? dimension : dimension - 1; level <= dimension; ++level) {
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, level);
    const std::size_t count = grouped(level).size();
    if (count > 0 && count < entities.size())
      notes.push_back({fmt::format("{} of its {} {} are in no physical group, and were left out",
                                   entities.size() - count, entities.size(), level == 2 ? "surfaces" : "volumes"),
                       "Put all of the body into groups"});
    if (count > 0) continue;
    for (const auto& [ignored, tag] : entities) gmsh::model::addPhysicalGroup(level, {tag}, tag);
  }
}

int count_parts(int dimension) {
  std::map<int, int> leader;
  const auto find = [&](int solid) {
    while (leader.try_emplace(solid, solid).first->second != solid) solid = leader[solid] = leader[leader[solid]];
    return solid;
  };
  std::map<int, int> owner;  // of each side
  int parts = 0;
  for (const Id& solid : grouped(dimension)) {
    ++parts;
    gmsh::vectorpair sides;
    gmsh::model::getBoundary({solid}, sides, false, false);
    for (const Id& side : sides) {
      const int other = find(owner.try_emplace(std::abs(side.second), solid.second).first->second);
      const int own = find(solid.second);
      if (other == own) continue;
      leader[own] = other;
      --parts;
    }
  }
  return parts;
}

void join_solids(int dimension, std::vector<Note>& notes) {
  const gmsh::vectorpair entities = entities_to_keep(dimension);
  if (entities.size() < 2) {
    gmsh::model::geo::removeAllDuplicates();
    gmsh::model::geo::synchronize();
  } else if (fragment(entities, dimension)) {
    notes.push_back({"some of its solids overlap, and the overlap counts once, in the groups of each",
                     "There, the last [[material]] that names one of them holds"});
  }
}

}  // namespace amrc::mesher
