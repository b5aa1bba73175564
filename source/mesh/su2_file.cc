#include "base/text.h"
#include "mesh/element_file.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>

namespace fvsdg::internal
{
  namespace
  {
    /// A file is made of lines `KEYWORD= value`, some of which count the lines that follow them.
    class Su2Reader
    {
    public:
      Su2Reader(const std::string &text, const unsigned int dim) : reader(text), dim(dim) {}

      CellList read()
      {

        for (const char *name : {"NDIME", "NELEM", "NPOIN", "NMARK"})
          while (seen.count(canonical_name(name)) == 0)
          {
            reader.skip_comments('%');
            if (reader.at_end())
              reader.refuse(concat("the file ends without ", name, "=."));
            read_section();
          }
        check_rest();
        read_elements(cell_lines, dim, CellList::none);
        const std::size_t n_cells = file.elements.size();
        for (const auto &[id, lines] : marker_lines)
          read_elements(lines, dim - 1, id);
        check_markers(n_cells);

        CellList list = file.to_cells(dim);
        for (const auto &[name, id] : marker_ids)
          if (!marker_lines[id].empty())
            list.names[id] = name;
        return list;
      }

    private:
      using Lines = std::vector<WordReader>;

      WordReader next_line()
      {
        reader.skip_comments('%');
        return reader.line();
      }

      /// Appends as many lines as `heading` says next.
      void take_lines(WordReader &heading, Lines &lines)
      {
        const long long n = heading.integer();
        if (n < 0)
          heading.refuse("a count cannot be negative.");
        for (long long i = 0; i < n; ++i)
          lines.push_back(next_line());
      }

      /// What follows the three lists, such as boxes for shape design, is not of the mesh.
      void check_rest()
      {
        reader.skip_comments('%');
        if (!reader.at_end() && canonical_name(trim(std::string(reader.keyword()))) == "marker tag")
          reader.refuse("there are more markers than NMARK says.");
      }

      void read_section()
      {
        WordReader line = next_line();
        const std::string name = canonical_name(trim(std::string(line.keyword())));
        if (!seen.insert(name).second)
          line.refuse(concat("the keyword ", WordReader::shown(name), " comes a second time."));
        if (name == "nzone" && line.integer() != 1)
          line.refuse("the mesh has several zones. Save the one that is wanted in a file of its own.");
        else if (name == "ndime" && line.integer() != dim)
          line.refuse(concat("NDIME is not the case's dimension, which is ", dim, "."));
        else if (name == "nelem")
          take_lines(line, cell_lines);
        else if (name == "npoin")
          read_points(line);
        else if (name == "nmark")
          for (long long n = line.integer(); n > 0; --n)
            read_marker();
      }

      /// Points go by their place in the list, whatever number follows their coordinates.
      void read_points(WordReader &heading)
      {
        Lines lines;
        take_lines(heading, lines);
        for (WordReader &line : lines)
        {
          file.node_of_tag.emplace(file.nodes.size(), file.nodes.size());
          Position &x = file.nodes.emplace_back();
          for (unsigned int d = 0; d < dim; ++d)
            x[d] = line.real();
        }
      }

      WordReader line_of(const std::string &keyword)
      {
        WordReader line = next_line();
        if (canonical_name(trim(std::string(line.keyword()))) != canonical_name(keyword))
          line.refuse(concat("expected ", keyword, "=."));
        return line;
      }

      void read_marker()
      {
        WordReader tag = line_of("MARKER_TAG");
        const std::string name = without_quotes(std::string(tag.rest_of_line()));
        if (name.empty())
          tag.refuse("the marker has no name.");
        WordReader heading = line_of("MARKER_ELEMS");
        take_lines(heading, marker_lines[marker_ids.emplace(name, marker_ids.size() + 1).first->second]);
      }

      void read_elements(const Lines &lines, const unsigned int element_dim, const unsigned int group)
      {
        for (WordReader line : lines)
        {
          const ElementType &type = read_su2_type(line);
          if (type.shape.dim != element_dim)
            line.refuse(concat("expected a ", element_dim, "D element, found a ", type.shape.dim, "D one."));
          file.read_element(line, {&type, static_cast<long long>(file.elements.size()), group});
        }
      }

      /// The format has no end mark, so this is also what finds a last line that was cut short.
      void check_markers(const std::size_t n_cells) const
      {
        std::set<CellList::Face> unmatched;
        for (std::size_t e = n_cells; e < file.elements.size(); ++e)
          unmatched.insert(file.face_key(file.elements[e]));
        for (std::size_t e = 0; e < n_cells; ++e)
          for (const unsigned int face : file.elements[e].type->shape.faces())
            unmatched.erase(file.face_key(file.elements[e], face));

        std::size_t e = n_cells;
        for (const auto &[id, lines] : marker_lines)
          for (const WordReader &line : lines)
            if (unmatched.count(file.face_key(file.elements[e++])) > 0)
              line.refuse("these points are no face of a cell.");
      }

      WordReader reader;
      const unsigned int dim;
      ElementFile file;
      std::set<std::string> seen;

      /// They are read last, since the points may follow them.
      Lines cell_lines;
      std::map<unsigned int, Lines> marker_lines;

      /// From 1 on, in the order of the file.
      std::map<std::string, unsigned int> marker_ids;
    };
  } // namespace

  CellList read_su2(const std::string &text, const unsigned int dim)
  {
    return Su2Reader(text, dim).read();
  }
} // namespace fvsdg::internal
