#include "shapes/delaunay.hpp"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>

namespace amrc {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

struct CornerNumbers {
  Cell<2> vertices{-1, -1, -1};
};

using Face =
    CGAL::Constrained_triangulation_face_base_2<Kernel,
                                                CGAL::Triangulation_face_base_with_info_2<CornerNumbers, Kernel>>;
using Storage = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_2<Kernel>, Face>;
using Delaunay = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Storage, CGAL::Exact_predicates_tag>;

/// Gives `number` to `vertex` in all faces that can be reached from `face` around it without crossing a cut.
void number_fan(const Delaunay& delaunay, Delaunay::Face_handle face, Delaunay::Vertex_handle vertex, int number) {
  const int corner = face->index(vertex);
  if (delaunay.is_infinite(face) || face->info().vertices[corner] >= 0) return;
  face->info().vertices[corner] = number;
  for (const int edge : {Delaunay::cw(corner), Delaunay::ccw(corner)})
    if (!face->is_constrained(edge)) number_fan(delaunay, face->neighbor(edge), vertex, number);
}

}  // namespace

Triangulation triangulate(const std::vector<Vector<2>>& points, const std::vector<Segment>& cuts) {
  const auto site = [](const Vector<2>& point) { return Kernel::Point_2(point[0], point[1]); };
  std::vector<Kernel::Point_2> sites(points.size());
  std::ranges::transform(points, sites.begin(), site);
  Delaunay delaunay;
  delaunay.insert(sites.begin(), sites.end());
  for (const Segment& cut : cuts) delaunay.insert_constraint(site(cut[0]), site(cut[1]));

  Triangulation result;
  for (const Delaunay::Face_handle face : delaunay.finite_face_handles()) {
    for (int corner = 0; corner < 3; ++corner) {
      if (face->info().vertices[corner] >= 0) continue;
      const Delaunay::Vertex_handle vertex = face->vertex(corner);
      number_fan(delaunay, face, vertex, static_cast<int>(result.points.size()));
      result.points.push_back({vertex->point().x(), vertex->point().y()});
    }
    result.triangles.push_back(face->info().vertices);
  }
  return result;
}

}  // namespace amrc
