#pragma once

#include "mesh/cell_list.h"
#include "mesh/element_types.h"

#include <unordered_map>

namespace fvsdg::internal
{
  /// The nodes and elements of a mesh file, of every dimension.
  struct ElementFile
  {
    struct Element
    {
      const ElementType *type = nullptr;

      /// What the file calls it.
      long long number = 0;

      /// The boundary id that the element has if it is a face.
      unsigned int group = CellList::none;

      /// Where its nodes start in `element_nodes`.
      std::size_t first_node = 0;
    };

    std::vector<Position> nodes;
    std::unordered_map<long long, unsigned int> node_of_tag;
    std::vector<Element> elements;

    /// Indices into `nodes`.
    std::vector<unsigned int> element_nodes;

    /// Reads the coordinates of the node with this tag.
    void read_node(WordReader &reader, long long tag);

    /// Reads the id of a group. Its sign, by which Gmsh marks reversed entities, is dropped.
    static unsigned int read_group(WordReader &reader);

    /// Reads the nodes of an element whose other members are set.
    void read_element(WordReader &reader, Element element);

    /// In the order of ElementShape, and padded with CellList::none.
    std::array<unsigned int, 8> corners(const Element &element) const;

    /// The key of the face that has these corners of an element, as bits.
    CellList::Face face_key(const Element &element, unsigned int bits = 15) const;

    /// The cells and tagged faces. A face in several groups goes to the smallest of them. In 3D the cells are
    /// cut into hexahedra; in 2D they may be mixed.
    CellList to_cells(unsigned int dim) const;
  };
} // namespace fvsdg::internal
