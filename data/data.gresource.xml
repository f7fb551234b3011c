<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/tocsin/Tocsin">
    <file>exercise/groups/harbour.xml</file>
    <file>exercise/groups/medical.xml</file>
    <file>exercise/groups/north.xml</file>
    <file>exercise/groups/south.xml</file>
    <file>exercise/helsinki.mbtiles</file>
    <file>exercise/profiles/boat2.xml</file>
    <file>exercise/profiles/boat5.xml</file>
    <file>exercise/profiles/desk1.xml</file>
    <file>exercise/profiles/engine12.xml</file>
    <file>exercise/profiles/engine14.xml</file>
    <file>exercise/profiles/medic3.xml</file>
    <file>exercise/profiles/medic6.xml</file>
    <file>exercise/profiles/unit4.xml</file>
    <file>exercise/profiles/unit7.xml</file>
    <file>exercise/profiles/unit9.xml</file>
    <file>exercise/server.conf</file>
    <file>exercise/site.geojson</file>
    <file>exercise/speech/mayday.awb</file>
    <file>exercise/speech/reply.awb</file>
    <file alias="icons/scalable/status/tc-acknowledged-symbolic.svg">icons/tc-acknowledged-symbolic.svg</file>
    <file alias="icons/scalable/status/tc-alert-symbolic.svg">icons/tc-alert-symbolic.svg</file>
    <file alias="icons/scalable/status/tc-ended-symbolic.svg">icons/tc-ended-symbolic.svg</file>
    <file alias="icons/scalable/status/tc-fault-symbolic.svg">icons/tc-fault-symbolic.svg</file>
    <file alias="icons/scalable/status/tc-listening-symbolic.svg">icons/tc-listening-symbolic.svg</file>
    <file alias="icons/scalable/status/tc-waiting-symbolic.svg">icons/tc-waiting-symbolic.svg</file>
    <file alias="icons/scalable/apps/org.tocsin.Tocsin.svg">org.tocsin.Tocsin.svg</file>
    <file compressed="true">map/outline.bin</file>
  </gresource>
</gresources>
