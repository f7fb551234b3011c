<?xml version="1.0" encoding="UTF-8"?>
<!-- Takes a notification or a receipt, checks the headers of 6.3.3.1.11, and logs the body. -->
<scenario name="Affiliated member">
  <recv request="MESSAGE">
    <action>
      <ereg regexp="icsi-ref=.urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt.;require;explicit" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="urn:urn-7:3gpp-service.ims.icsi.mcptt" search_in="hdr" header="P-Asserted-Service:" check_it="true" assign_to="seen"/>
      <ereg regexp="sip:mcptt@mc.example" search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="seen"/>
      <ereg regexp="&lt;mcpttinfo.*&lt;/mcpttinfo&gt;" search_in="body" check_it="true" assign_to="body"/>
      <log message="[$body]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>
