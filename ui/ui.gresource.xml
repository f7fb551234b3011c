<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/tocsin/Tocsin">
    <file>alert-card.ui</file>
    <file>alert-list.ui</file>
    <file>alert-popover.ui</file>
    <file>cancel-dialog.ui</file>
    <file>group-row.ui</file>
    <file>live-view.ui</file>
    <file>map-view.ui</file>
    <file>status-bars.ui</file>
    <file>window.ui</file>
    <file>style.css</file>
  </gresource>
</gresources>
