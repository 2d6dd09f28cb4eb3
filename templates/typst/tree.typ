<% let pad = self::indent(*depth) -%>
<% let inner = self::indent(depth + 1) -%>
<% macro rows(depth) -%>
<%   if tree.rows.len() > 1 -%>
<@ self::indent(*depth) @>display(mat(delim: #none, row-gap: #<@ ["0.8", "1.2", "1.6"][usize::from(tree.stacks_below_first_row())] @>em,
<%   endif -%>
<%   for row in tree.rows -%>
<%     if !loop.first -%>
<@ self::indent(*depth) @>;
<%     endif -%>
<%     for premise in row -%>
<%       if !loop.first -%>
<@ self::indent(*depth) @>quad
<%       endif -%>
<@ self::subtree(typst, premise, row, *depth)|safe -@>
<%     endfor -%>
<%   endfor -%>
<%   if tree.rows.len() > 1 -%>
<@ self::indent(*depth) @>))
<%   endif -%>
<% endmacro -%>
<% macro conclusion() -%>
<%   if tree.lines.len() == 1 -%>
<@ typst.math(tree.lines[0]) -@>
<%   else -%>
display(mat(delim: #none, align: #left,
<%     for line in tree.lines -%>
<@ inner @><% if !loop.first %>quad <% endif %><@ typst.math(line) @><% if !loop.last %> ;<% endif %>
<%     endfor -%>
<@ pad @>))
<%-  endif -%>
<% endmacro -%>
<% if tree.lines.is_empty() -%>
<@ rows(depth) -@>
<% else if tree.is_bare() && !is_beside_fraction -%>
<@ pad @><@ conclusion() @>
<% else -%>
<#   With this gap, the second row of a matrix is level with a denominator. -#>
<@ pad @>display(<% if tree.has_bar %>frac(<% else %>mat(delim: #none, row-gap: #0.37em, <% endif -%>
<%   if tree.rows.is_empty() %>""<% else %>
<@ rows(depth + 1) @><@ pad @>
<%-  endif -%>
<%   if tree.has_bar %>, <% else %>; <% endif %><@ conclusion() @>))
<%-  if let Some(label) = tree.label %> thin <@ typst.label(label) @><% endif %>
<% endif -%>
