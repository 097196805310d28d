#include "mesh/subdivide.hpp"

#include <bit>

#include "mesh/bisection.hpp"
#include "mesh/cover.hpp"

namespace amrc {
namespace {

/// The faces of the fine mesh that are pieces of a group's members.
template <std::size_t Dim>
std::vector<int> pieces_of(const Group& group, const Cover<Dim>& cover, const Mesh<Dim>& fine,
                           const std::vector<int>& is_inside) {
  const auto width = static_cast<std::size_t>(group.dimension) + 1;
  std::vector<Cell<Dim>> pieces;
  std::vector<int> parent;
  for (const Cell<Dim>& cell : fine.cells) {
    unsigned inside = 0;
    for (std::size_t a = 0; a <= Dim; ++a) inside |= static_cast<unsigned>(is_inside[cell[a]]) << a;
    for (unsigned corners = inside; corners != 0; corners = (corners - 1) & inside) {
      if (std::popcount(corners) != group.dimension + 1) continue;
      Cell<Dim> piece{};
      parent.clear();
      for (std::size_t a = 0; a <= Dim; ++a) {
        piece[a] = ((corners >> a) & 1U) != 0 ? cell[a] : NodeKey<Dim>::unused;
        if (piece[a] == cell[a]) std::ranges::copy(fine.keys[cell[a]].support(), std::back_inserter(parent));
      }
      std::ranges::sort(piece);
      std::ranges::sort(parent);
      parent.erase(std::unique(parent.begin(), parent.end()), parent.end());
      if (group.is_node_set || (parent.size() == width && cover.holds(parent))) pieces.push_back(piece);
    }
  }
  std::ranges::sort(pieces);
  pieces.erase(std::unique(pieces.begin(), pieces.end()), pieces.end());
  std::vector<int> vertices;
  for (const Cell<Dim>& piece : pieces) std::copy_n(piece.begin(), width, std::back_inserter(vertices));
  return vertices;
}

}  // namespace

template <std::size_t Dim>
MeshData subdivide(const BaseMesh<Dim>& base, std::span<const std::uint8_t> levels) {
  const Mesh<Dim> fine = refine<Dim>(base, {{0, static_cast<int>(levels.size())}}, {}, levels, everywhere<Dim>);
  MeshData data{.source = base.source,
                .dimension = Dim,
                .points = std::vector<Vector<3>>(fine.points.size()),
                .groups = base.groups,
                .notes = base.notes};
  for (std::size_t node = 0; node < fine.points.size(); ++node)
    std::ranges::copy(fine.points[node], data.points[node].begin());
  for (const Cell<Dim>& cell : fine.cells) data.cells.insert(data.cells.end(), cell.begin(), cell.end());
  std::vector<int> is_inside(fine.keys.size());
  for (Group& group : data.groups) {
    const Cover cover(base, group);
    std::ranges::transform(fine.keys, is_inside.begin(),
                           [&](const NodeKey<Dim>& key) { return cover.holds(key.support()); });
    group.vertices = pieces_of(group, cover, fine, is_inside);
  }
  return data;
}

template MeshData subdivide(const BaseMesh<2>&, std::span<const std::uint8_t>);
template MeshData subdivide(const BaseMesh<3>&, std::span<const std::uint8_t>);

}  // namespace amrc
