<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/tocsin/Tocsin">
    <file>alert-card.ui</file>
    <file>alert-list.ui</file>
    <file>alert-popover.ui</file>
    <file>attention-bar.ui</file>
    <file>cancel-dialog.ui</file>
    <file>chart.ui</file>
    <file>choice.ui</file>
    <file>details-window.ui</file>
    <file>filter-bar.ui</file>
    <file>group-row.ui</file>
    <file>history-row.ui</file>
    <file>history-view.ui</file>
    <file>live-view.ui</file>
    <file>map-view.ui</file>
    <file>save-bar.ui</file>
    <file>status-bars.ui</file>
    <file>timeline-row.ui</file>
    <file>timeline.ui</file>
    <file>window.ui</file>
    <file>history.css</file>
    <file>style.css</file>
  </gresource>
</gresources>
