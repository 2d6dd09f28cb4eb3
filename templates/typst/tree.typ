<% let pad = self::indent(*depth) -%>
<% let inner = self::indent(depth + 1) -%>
<% macro rows(depth) -%>
<%   if tree.rows.len() > 1 -%>
<@ self::indent(*depth) @><% if tree.offsets.has_rail %>#box(stroke: (left: 0.04em), inset: (left: 0.4em), outset: (bottom: 0.14em), text(top-edge: "bounds", bottom-edge: "bounds", $<% endif -%>
display(mat(delim: #none, <% if tree.offsets.has_rail %>align: #left, <% endif %>gap: #<@ self::widest_gap(tree) @>em,
<%   endif -%>
<%   for row in tree.rows -%>
<%     if !loop.first -%>
<@ self::indent(*depth) @>;
<%     endif -%>
<%     for premise in row.trees -%>
<%       if !loop.first -%>
<@ self::indent(*depth) @>quad
<%       endif -%>
<@ self::subtree(typst, premise, row.trees, *depth)|safe -@>
<%     endfor -%>
<%   endfor -%>
<%   if tree.rows.len() > 1 -%>
<@ self::indent(*depth) @>))
<%-    if tree.offsets.has_rail %>$))<% if tree.offsets.slack > 0 %> #h(<@ self::number(self::ems(*tree.offsets.slack)) @>em)<% endif %><% endif %>
<%   endif -%>
<% endmacro -%>
<% macro conclusion() -%>
<%   if tree.is_highlighted %>#box(stroke: 0.08em + rgb("#b84f00"), inset: 0.34em, baseline: 0.34em, text(top-edge: "bounds", bottom-edge: "bounds", $<% endif -%>
<%   if tree.lines.len() == 1 -%>
<@ typst.math(tree.lines[0]) -@>
<%   else -%>
display(mat(delim: #none, align: #left,
<%     for line in tree.lines -%>
<@ inner @><% if !loop.first %>quad <% endif %><@ typst.math(line) @><% if !loop.last %> ;<% endif %>
<%     endfor -%>
<@ pad @>))
<%-  endif -%>
<%   if tree.is_highlighted %>$))<% endif -%>
<% endmacro -%>
<% if tree.lines.is_empty() -%>
<@ rows(depth) -@>
<% else if tree.is_bare() && !is_beside_fraction -%>
<@ pad @><@ conclusion() @>
<% else -%>
<#   With this gap, the second row of a matrix is level with a denominator. -#>
<@ pad @><% if let Some(label) = tree.left_label %><@ typst.label(label) @> thin <% endif %>display(<% if tree.has_bar %>frac(<% else %>mat(delim: #none, gap: #0.37em, <% endif -%>
<%   if tree.rows.is_empty() %>""<% else %>
<@ rows(depth + 1) @><@ pad @>
<%-  endif -%>
<%   if tree.has_bar %>, <% else %>; <% endif %><@ conclusion() @>))
<%-  if let Some(label) = tree.label %> thin <@ typst.label(label) @><% endif %>
<%-  if is_hanging && tree.label.is_some() %> #h(-<@ self::number(self::ems(*tree.label_room)) @>em)
<%-  else if !is_hanging && tree.hang_past_label >= 10 %> #h(<@ self::number(self::ems(*tree.hang_past_label)) @>em)<% endif %>
<% endif -%>
