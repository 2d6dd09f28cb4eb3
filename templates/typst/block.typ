$
<% match block -%>
<%   when Block::Piece(piece) -%>
<%     if let Some(heading) = piece.heading -%>
<%       if piece.is_beside %>  <@ typst.math(heading) @>
<%       else %>  & <@ typst.math(heading) @> \ &
<%       endif -%>
<%     endif -%>
<%     for tree in piece.trees -%>
<%       if !loop.first %>  wide
<%       endif -%>
<@ self::subtree(typst, tree, piece.trees, 1)|safe -@>
<%     endfor -%>
<%   when Block::Table(table) -%>
<%     for row in table.rows %>  <% for cell in row -%>
<%         if !loop.first %> & quad <% endif -%>
<@         typst.math(cell.head) @> & <% if cell.continues %>quad <% endif %><@ typst.math(cell.body) -@>
<%       endfor -%>
<%       if !loop.last %> \<% endif %>
<%     endfor -%>
<% endmatch -%>
$

