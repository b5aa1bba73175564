#pragma once

#include "mesh/element_shape.h"
#include "mesh/word_reader.h"

namespace fvsdg::internal
{
  /// A kind of element, as the formats call it.
  struct ElementType
  {
    ElementShape shape;
    unsigned int degree = 1;

    /// Whether there are nodes inside the faces and the cell, and not only on the edges.
    bool is_complete = true;

    /// In the order of the file: the corners, going round each quadrilateral, and then Gmsh's others.
    std::vector<ElementShape::Node> nodes;
  };

  /// These read a format's code for a type, and refuse pyramids and what is unknown. The result lives for
  /// ever.
  const ElementType &read_gmsh_type(WordReader &reader);
  const ElementType &read_su2_type(WordReader &reader);
  const ElementType &read_ucd_type(WordReader &reader);
} // namespace fvsdg::internal
