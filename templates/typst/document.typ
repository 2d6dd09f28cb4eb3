<% if standalone -%>
<%   if let Some((width, height)) = paper -%>
#set page(width: <@ width @>pt, height: <@ height @>pt, margin: 2.5cm)
<%   endif -%>
#set text(size: <@ points @>pt)

<% endif -%>
<@ self.blocks() -@>
