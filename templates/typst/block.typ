#[#set math.equation(alt: "<@ self.description() @>") if sys.version >= version(0, 14)
<% if let Some(table) = self.long_reduction() -%>
<#   An equation never breaks, but a grid does. -#>
#align(center, grid(columns: 2, align: (right, left), column-gutter: 0.28em, row-gutter: 0.8em,
<%   for run in table.runs() %>  $<@ typst.math(run[0][0].head) @>$, grid.cell(breakable: false, stack(spacing: 0.8em
<%-    for row in run %>, box($<% if row[0].continues %>quad <% endif %><@ typst.math(row[0].body) @>$)<% endfor %>)),
<%   endfor -%>
))
<% else -%>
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
<% endif -%>
]

