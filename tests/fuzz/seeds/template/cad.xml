<?xml version="1.0"?>
<call by="{{name}}"><!-- c --><t>{{summary}}&amp;]{{lat}}></t></call>
