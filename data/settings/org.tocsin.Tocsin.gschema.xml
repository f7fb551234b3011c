<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <!-- The values are AdwColorScheme's. -->
  <enum id="org.tocsin.Tocsin.ColorScheme">
    <value nick="system" value="0"/>
    <value nick="light" value="1"/>
    <value nick="dark" value="4"/>
  </enum>
  <schema id="org.tocsin.Tocsin" path="/org/tocsin/Tocsin/">
    <key name="window-width" type="i">
      <range min="-1" max="16384"/>
      <default>1280</default>
      <summary>Width of the window</summary>
    </key>
    <key name="window-height" type="i">
      <range min="-1" max="16384"/>
      <default>720</default>
      <summary>Height of the window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="list-width" type="i">
      <range min="0" max="16384"/>
      <default>376</default>
      <summary>Width of the list of alerts</summary>
    </key>
    <key name="color-scheme" enum="org.tocsin.Tocsin.ColorScheme">
      <default>"system"</default>
      <summary>Light, dark, or as the system is</summary>
    </key>
  </schema>
</schemalist>
