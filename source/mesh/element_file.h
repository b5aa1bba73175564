#pragma once

#include "mesh/cell_list.h"

#include <string_view>
#include <unordered_map>

namespace fvsdg::internal
{
  /// Walks through the words of a mesh file. What it refuses, it refuses with the line's number.
  class WordReader
  {
  public:
    explicit WordReader(const std::string_view text) : text(text) {}

    /// Whether only white space is left.
    bool at_end();

    /// The next word.
    std::string_view word();

    /// What is left of the current line, without white space around it.
    std::string_view rest_of_line();

    /// Moves behind the next occurrence of `marker`.
    void skip_past(std::string_view marker);

    /// Skips the lines that start with `#`.
    void skip_comments();

    /// The next word as a whole number.
    long long integer();

    /// The next word as the number of entries that follow, for which the text must have room.
    std::size_t count();

    /// The next word as a finite number.
    double real();

    /// The next three words as coordinates.
    CellList::Position position();

    /// Throws ExcBadInput.
    [[noreturn]] void refuse(const std::string &cause) const;

  private:
    std::string_view text;
    std::size_t cursor = 0;
  };

  /// The nodes and elements of a mesh file, of every dimension.
  struct ElementFile
  {
    struct Element
    {
      unsigned int dim = 0, n_nodes = 0;

      /// The boundary id that the element has if it is a face.
      unsigned int group = CellList::none;

      /// Indices into `nodes`, going round each quadrilateral.
      std::array<unsigned int, 8> nodes = {};
    };

    std::vector<CellList::Position> nodes;
    std::unordered_map<long long, unsigned int> node_of_tag;
    std::vector<Element> elements;

    /// Reads the coordinates of the node with this tag.
    void read_node(WordReader &reader, long long tag);

    /// Reads the id of a group. Its sign, by which Gmsh marks reversed entities, is dropped.
    static unsigned int read_group(WordReader &reader);

    /// Reads the nodes of an element whose other members are set.
    void read_element(WordReader &reader, Element element);

    /// The cells and tagged faces. A face in several groups goes to the smallest of them.
    CellList to_cells(unsigned int dim) const;
  };
} // namespace fvsdg::internal
