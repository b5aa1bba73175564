#include "output/frames.h"
#include "output/output_files.h"
#include <fvsdg/base/exceptions.h>

#include <deal.II/base/utilities.h>

#include <fnmatch.h>
#include <zlib.h>

#include <algorithm>
#include <charconv>

namespace fvsdg::internal
{
  namespace
  {
    const std::string frame_prefix = "solution-", collection_name = "solution.pvd";

    std::string padded(const std::size_t number, const std::size_t width)
    {
      const std::string digits = std::to_string(number);
      return std::string(width - std::min(width, digits.size()), '0') + digits;
    }

    std::string frame_name(const std::size_t frame, const bool has_pieces)
    {
      return frame_prefix + padded(frame, 5) + (has_pieces ? ".pvtu" : ".vtu");
    }

    std::string piece_name(const std::size_t frame, const unsigned int piece)
    {
      return frame_prefix + padded(frame, 5) + '.' + padded(piece, 4) + ".vtu";
    }

    /// The frame that a file belongs to, if its name is one that we write.
    std::optional<std::size_t> frame_of(std::string name)
    {
      if (fnmatch((frame_prefix + "*vtu*").c_str(), name.c_str(), 0) != 0)
        return {};
      if (fnmatch("*.tmp", name.c_str(), 0) == 0)
        name.erase(name.rfind('.'));

      std::size_t frame = 0;
      unsigned int piece = 0;
      const char *const end = name.data() + name.size();
      std::from_chars(name.data() + frame_prefix.size(), end, frame);
      std::from_chars(name.data() + (name.find('.') + 1), end, piece);
      if (name == frame_name(frame, false) || name == frame_name(frame, true) ||
          name == piece_name(frame, piece))
        return frame;
      return {};
    }

    std::string xml_text(const std::string &text)
    {
      std::string escaped;
      for (const char character : printable(text))
        if (std::string_view("<>&\"'").find(character) == std::string_view::npos)
          escaped += character;
        else
          escaped += "&#" + std::to_string(character) + ';';
      return escaped;
    }

    std::string open_vtk_file(const char *type)
    {
      const std::uint16_t one = 1;
      const bool is_little_endian = *reinterpret_cast<const unsigned char *>(&one) == 1;
      return concat("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type, "\" version=\"0.1\" byte_order=\"",
                    is_little_endian ? "Little" : "Big", "Endian\" compressor=\"vtkZLibDataCompressor\">\n");
    }

    template <typename Number>
    std::string attributes(const std::string &name, const unsigned int n_components = 1)
    {
      const char *const kind = std::is_floating_point_v<Number> ? "Float"
                               : std::is_signed_v<Number>       ? "Int"
                                                                : "UInt";
      return concat("type=\"", kind, 8 * sizeof(Number), "\" Name=\"", xml_text(name), '"',
                    n_components > 1 ? concat(" NumberOfComponents=\"", n_components, '"') : "");
    }

    /// An array in VTK's binary format, as a single compressed block.
    template <typename Entry>
    std::string data_array(const std::string &attributes, const std::vector<Entry> &entries)
    {
      const uLong size = entries.size() * sizeof(Entry);
      uLongf packed_size = compressBound(size);
      std::vector<unsigned char> packed(packed_size);
      const int status = compress2(packed.data(), &packed_size,
                                   reinterpret_cast<const Bytef *>(entries.data()), size, Z_BEST_SPEED);
      AssertThrow(status == Z_OK, ExcRunFailed(concat("Cannot compress a frame: ", zError(status), '.')));
      packed.resize(packed_size);

      const std::uint32_t header[] = {1, std::uint32_t(size), std::uint32_t(size),
                                      std::uint32_t(packed_size)};
      const auto *const bytes = reinterpret_cast<const unsigned char *>(header);
      return "<DataArray " + attributes + " format=\"binary\">" +
             dealii::Utilities::encode_base64({bytes, bytes + sizeof(header)}) +
             dealii::Utilities::encode_base64(packed) + "</DataArray>\n";
    }

    /// A scalar, or a vector made of the consecutive columns `<name>_x`, `<name>_y` and `<name>_z`.
    struct PointField
    {
      std::string name;
      std::size_t first_column, n_columns;
      unsigned int n_components;
    };

    std::vector<PointField> point_fields(const std::vector<std::string> &names)
    {
      std::vector<PointField> result;
      for (std::size_t first = 0; first < names.size(); first += result.back().n_columns)
      {
        const std::string stem = names[first].substr(0, names[first].rfind('_'));
        std::size_t n = 0;
        if (std::find(names.begin(), names.end(), stem) == names.end())
          while (n < 3 && first + n < names.size() && names[first + n] == stem + '_' + "xyz"[n])
            ++n;
        result.push_back(n > 0 ? PointField{stem, first, n, 3} : PointField{names[first], first, 1, 1});
      }
      return result;
    }

    void append_point_data(std::string &xml, const FieldRow &fields, const PatchValues &values)
    {
      const std::size_t n_points = values.points.size();
      std::vector<double> rows(n_points * fields.size());
      for (std::size_t p = 0; p < n_points; ++p)
      {
        fields.evaluate(&values.conserved[p * fields.n_conserved()], values.points[p],
                        &rows[p * fields.size()]);
        std::copy_n(values.more.data() + p * fields.n_more(), fields.n_more(),
                    rows.data() + (p + 1) * fields.size() - fields.n_more());
      }

      xml += "<PointData>\n";
      for (const PointField &field : point_fields(fields.names()))
      {
        std::vector<double> entries(n_points * field.n_components);
        for (std::size_t p = 0; p < n_points; ++p)
          std::copy_n(&rows[p * fields.size() + field.first_column], field.n_columns,
                      &entries[p * field.n_components]);
        xml += data_array(attributes<double>(field.name, field.n_components), entries);
      }
      xml += "</PointData>\n";
    }

    template <typename Number>
    std::string cell_array(const std::string &name, const std::vector<Number> &of_cells,
                           const PatchValues &values)
    {
      std::vector<Number> of_pieces;
      for (std::size_t cell = 0; cell < of_cells.size(); ++cell)
        of_pieces.insert(of_pieces.end(), values.patches[cell]->n_pieces(), of_cells[cell]);
      return data_array(attributes<Number>(name), of_pieces);
    }

    std::string topology(const Patch &shape, const PatchValues &values)
    {
      std::vector<std::int32_t> connectivity, offsets;
      std::int32_t first = 0;
      for (const Patch *patch : values.patches)
      {
        for (const std::int32_t point : patch->connectivity)
          connectivity.push_back(first + point);
        first += static_cast<std::int32_t>(patch->points.size());
      }
      for (std::size_t end = shape.vertices_per_piece; end <= connectivity.size();
           end += shape.vertices_per_piece)
        offsets.push_back(static_cast<std::int32_t>(end));
      return "<Cells>\n" + data_array(attributes<std::int32_t>("connectivity"), connectivity) +
             data_array(attributes<std::int32_t>("offsets"), offsets) +
             cell_array("types", std::vector(values.patches.size(), shape.vtk_type), values) + "</Cells>\n";
    }

    template <typename Number>
    std::string field_datum(const std::string &name, const Number value)
    {
      return data_array(attributes<Number>(name) + " NumberOfTuples=\"1\"", std::vector{value});
    }

    std::string list_of_pieces(const FieldRow &fields, const std::size_t frame, const unsigned int n_pieces)
    {
      const auto declare = [](const std::string &attributes) { return "<PDataArray " + attributes + "/>\n"; };
      std::string xml = open_vtk_file("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n";
      xml += "<PPoints>\n" + declare(attributes<double>("points", 3)) + "</PPoints>\n<PPointData>\n";
      for (const PointField &field : point_fields(fields.names()))
        xml += declare(attributes<double>(field.name, field.n_components));
      xml += "</PPointData>\n<PCellData>\n" + declare(attributes<std::uint8_t>("troubled")) +
             declare(attributes<std::int32_t>("level")) + "</PCellData>\n";
      for (unsigned int piece = 0; piece < n_pieces; ++piece)
        xml += "<Piece Source=\"" + piece_name(frame, piece) + "\"/>\n";
      return xml + "</PUnstructuredGrid>\n</VTKFile>\n";
    }
  } // namespace

  Frames::Frames(std::string output_directory, FieldRow field_row, const std::optional<double> resume_time)
    : directory(std::move(output_directory)), fields(std::move(field_row))
  {
    if (!resume_time)
      return;
    for (const CollectionEntry &entry : read_collection(directory + '/' + collection_name))
      if (entry.time <= *resume_time)
        frames.push_back(
          {entry.time, frame_name(frames.size(), entry.file.find(".pvtu") != std::string::npos)});
  }

  double Frames::last_time() const
  {
    return frames.empty() ? -std::numeric_limits<double>::infinity() : frames.back().time;
  }

  void Frames::remove_stale_files() const
  {
    if (!frames.empty())
      write_collection(directory + '/' + collection_name, frames);
    remove_output_files(directory,
                        [this](const std::string &name)
                        {
                          const auto frame = frame_of(name);
                          return frame ? *frame >= frames.size() : frames.empty() && name == collection_name;
                        });
  }

  void Frames::write_piece(const Patch &patch, const PatchValues &values, const double time,
                           const unsigned int piece, const unsigned int n_pieces) const
  {
    std::size_t n_cells = 0;
    for (const Patch *of_cell : values.patches)
      n_cells += of_cell->n_pieces();
    std::string xml = open_vtk_file("UnstructuredGrid") + "<UnstructuredGrid>\n<FieldData>\n" +
                      field_datum("TimeValue", time) + field_datum("subdivisions", patch.subdivisions) +
                      "</FieldData>\n<Piece NumberOfPoints=\"" + std::to_string(values.points.size()) +
                      "\" NumberOfCells=\"" + std::to_string(n_cells) + "\">\n";
    xml += "<Points>\n" + data_array(attributes<double>("points", 3), values.points) + "</Points>\n";
    xml += topology(patch, values);
    append_point_data(xml, fields, values);
    xml += "<CellData>\n" + cell_array("troubled", values.troubled, values) +
           cell_array("level", values.levels, values) + "</CellData>\n";
    xml += "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
    replace_file(directory + '/' +
                   (n_pieces > 1 ? piece_name(frames.size(), piece) : frame_name(frames.size(), false)),
                 xml);
  }

  void Frames::add_frame(const double time, const unsigned int n_pieces)
  {
    frames.push_back({time, frame_name(frames.size(), n_pieces > 1)});
  }

  void Frames::write_records(const unsigned int n_pieces) const
  {
    if (n_pieces > 1)
      replace_file(directory + '/' + frames.back().file, list_of_pieces(fields, frames.size() - 1, n_pieces));
    extend_collection(directory + '/' + collection_name, frames);
  }
} // namespace fvsdg::internal
