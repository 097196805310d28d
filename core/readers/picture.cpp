#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <cstdint>

#include "input/text.hpp"
#include "mesh/bounding_box.hpp"
#include "readers/spatial_fields.hpp"

namespace amrc {
namespace {

struct Picture {
  std::array<std::size_t, 2> pixels{};  ///< across and up
  std::vector<float> greys{};           ///< row after row, from the top
};

/// Keeps the depth of the file, since libpng would change the levels to convert it. Transparent pixels are black.
template <class Sample>
bool read_greys(png_image& image, std::vector<float>& greys) {
  image.format = sizeof(Sample) == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_LINEAR_Y;
  std::vector<Sample> samples(std::size_t{image.width} * image.height);
  if (png_image_finish_read(&image, nullptr, samples.data(), 0, nullptr) == 0) return false;
  greys.resize(samples.size());
  std::ranges::transform(samples, greys.begin(),
                         [](float sample) { return sample / std::numeric_limits<Sample>::max(); });
  return true;
}

Picture read_picture(const FileSpec& file) {
  constexpr double most_pixels = 1e8;
  const std::string bytes = read_file(file.existing());
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> guard(&image, png_image_free);
  if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0)
    throw InputError({file.where, fmt::format("\"{}\" is not a PNG picture", file.name), "Save it as one"});
  if (static_cast<double>(image.width) * image.height > most_pixels)
    throw InputError({file.where, fmt::format("\"{}\" has over {:g} pixels", file.name, most_pixels), "Scale it down"});
  Picture picture{{image.width, image.height}};
  const bool is_deep = (image.format & PNG_FORMAT_FLAG_LINEAR) != 0;
  if (!(is_deep ? read_greys<std::uint16_t>(image, picture.greys) : read_greys<std::uint8_t>(image, picture.greys)))
    throw InputError({file.where, fmt::format("\"{}\" is damaged or cut short", file.name), "Save it again"});
  return picture;
}

BoundingBox<2> frame_of(const FieldSource& source, const MeshData& mesh) {
  BoundingBox<2> frame;
  const std::vector<double>& from = source.from.value;
  const std::vector<double>& to = source.to.value;
  if (from.empty() && to.empty()) {
    for (const int vertex : mesh.cells) frame.include({mesh.points[vertex][0], mesh.points[vertex][1]});
    return frame;
  }
  if (from.size() != 2 || to.size() != 2 || from[0] >= to[0] || from[1] >= to[1])
    throw InputError({source.to.where, "this is not above and to the right of from", "Give x and y of both corners"});
  frame.low = {from[0], from[1]};
  frame.high = {to[0], to[1]};
  return frame;
}

}  // namespace

SpatialField picture_field(const FieldSource& source, const MeshData& mesh) {
  return [picture = std::make_shared<Picture>(read_picture(source.picture)), frame = frame_of(source, mesh),
          where = source.picture.where](std::span<const double> position) -> double {
    constexpr double rounding = 1e-6;  // of the picture's size
    std::array<std::size_t, 2> pixel{};
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double share = ((axis < position.size() ? position[axis] : 0) - frame.low[axis]) / frame.sides()[axis];
      if (share < -rounding || share > 1 + rounding || std::isnan(share))
        throw InputError({where, fmt::format("the picture does not reach ({:g})", fmt::join(position, ", ")),
                          "Place it by from and to, so that it covers all that uses it"});
      const auto count = static_cast<double>(picture->pixels[axis]);
      pixel[axis] = static_cast<std::size_t>(std::clamp(share * count, 0.0, count - 1));
    }
    return picture->greys[(picture->pixels[1] - 1 - pixel[1]) * picture->pixels[0] + pixel[0]];
  };
}

}  // namespace amrc
