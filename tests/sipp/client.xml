<?xml version="1.0" encoding="UTF-8"?>
<!-- The user [service] registers with digest, and sends one request of 12.1.1 whose indicators are
     [indicators]. What the server sends to the user goes to [inbox], where member.xml listens.
     The answer is logged. -->
<scenario name="MCPTT client">
  <send retrans="500"><![CDATA[
    REGISTER sip:mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:[service]@mc.example>;tag=[pid]
    To: <sip:[service]@mc.example>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:[service]@mc.example>;tag=[pid]
    To: <sip:[service]@mc.example>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Max-Forwards: 70
    Contact: <sip:[service]@[inbox]>;+g.3gpp.mcptt
    Expires: 600
    [authentication]
    Content-Length: 0
  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    MESSAGE sip:mcptt@mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:[service]@mc.example>;tag=[pid]
    To: <sip:mcptt@mc.example>
    Call-ID: request///[call_id]
    CSeq: 3 MESSAGE
    Max-Forwards: 70
    [authentication]
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>sip:north@mc.example</mcpttURI></mcptt-request-uri>
    [indicators]
    <mcptt-client-id type="Normal"><mcpttString>urn:uuid:[service]</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="403" optional="true" next="end">
    <action>
      <ereg regexp="&lt;mcpttinfo.*" search_in="body" check_it="true" assign_to="body"/>
      <log message="[$body]"/>
    </action>
  </recv>
  <recv response="200"/>
  <label id="end"/>
  <nop/>
</scenario>
