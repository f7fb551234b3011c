<?xml version="1.0" encoding="UTF-8"?>
<!-- The network, for sip:desk1@mc.example. Each new Call-ID starts here. It grants the cancellation
     of unit7's alert and of North's emergency, and refuses that of anybody else's alert. -->
<scenario name="MCPTT server">
  <recv request="REGISTER" optional="true" next="accept"/>
  <recv request="PUBLISH" optional="true" next="accept"/>
  <recv request="OPTIONS" optional="true" next="accept"/>
  <recv request="SUBSCRIBE" optional="true" next="subscribed">
    <action><ereg regexp=".*" search_in="hdr" header="From:" assign_to="subscriber"/></action>
  </recv>

  <!-- 12.1.1.2 steps 1, 2, 4 and 6; 12.1.1.5 steps 2, 3, 5 and 7 -->
  <recv request="MESSAGE">
    <action>
      <ereg regexp="^MESSAGE sip:mcptt@mc.example " search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="urn:urn-7:3gpp-service.ims.icsi.mcptt" search_in="hdr" header="P-Preferred-Service:" check_it="true" assign_to="seen"/>
      <ereg regexp="icsi-ref=.urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt.;require;explicit" search_in="msg" check_it="true" assign_to="seen"/>
      <ereg regexp="mcptt-request-uri type=.Normal.&gt;&lt;mcpttURI&gt;sip:north@mc.example&lt;" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="(alert|emergency)-ind type=.Normal.&gt;&lt;mcpttBoolean&gt;false&lt;" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="urn:uuid:[0-9a-f-]+" search_in="body" check_it="true" assign_to="client"/>
      <ereg regexp="originated-by type=.Normal.&gt;&lt;mcpttURI&gt;sip:unit7@mc.example&lt;" search_in="body" assign_to="unit7"/>
      <ereg regexp="emergency-ind" search_in="body" assign_to="group"/>
    </action>
  </recv>
  <nop test="unit7" next="granted"/>
  <nop test="group" next="granted"/>

  <!-- 12.1.3.2 step 1a -->
  <send next="end"><![CDATA[
    SIP/2.0 403 Forbidden
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>
    </mcptt-Params></mcpttinfo>
  ]]></send>

  <label id="granted"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <!-- 12.1.3.2 steps 2g to 2k, or 12.1.3.3 steps 2g to 2k -->
  <nop condexec="unit7"><action>
    <assignstr assign_to="before" value="&lt;alert-ind type='Normal'&gt;&lt;mcpttBoolean&gt;false&lt;/mcpttBoolean&gt;&lt;/alert-ind&gt;"/>
    <assignstr assign_to="after" value="&lt;alert-ind-rcvd type='Normal'&gt;&lt;mcpttBoolean&gt;true&lt;/mcpttBoolean&gt;&lt;/alert-ind-rcvd&gt;"/>
  </action></nop>
  <nop condexec="group"><action>
    <assignstr assign_to="before" value="&lt;emergency-ind type='Normal'&gt;&lt;mcpttBoolean&gt;false&lt;/mcpttBoolean&gt;&lt;/emergency-ind&gt;"/>
    <assignstr assign_to="after" value="&lt;anyExt&gt;&lt;emergency-ind-rcvd type='Normal'&gt;&lt;mcpttBoolean&gt;true&lt;/mcpttBoolean&gt;&lt;/emergency-ind-rcvd&gt;&lt;/anyExt&gt;"/>
  </action></nop>
  <send retrans="500"><![CDATA[
    MESSAGE sip:desk1@mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:mcptt@mc.example>;tag=receipt
    To: <sip:desk1@mc.example>
    Call-ID: receipt///[call_id]
    CSeq: 1 MESSAGE
    Max-Forwards: 70
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>
    [$before]
    <mcptt-client-id type="Normal"><mcpttString>[$client]</mcpttString></mcptt-client-id>
    [$after]
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200" next="end"/>

  <label id="subscribed"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:[local_ip]:[local_port];transport=[transport]>
    Expires: 4294967295
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    NOTIFY sip:desk1@mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:mcptt@mc.example>;tag=sipp
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    Max-Forwards: 70
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:desk1@mc.example">
    <tuple id="sip:desk1@mc.example"><status>
    <m:affiliation group="sip:north@mc.example" status="affiliated"/>
    <m:affiliation group="sip:south@mc.example" status="affiliated"/>
    </status></tuple></presence>
  ]]></send>
  <recv response="200" next="end"/>

  <label id="accept"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    [last_Expires:]
    SIP-ETag: [call_number]
    Content-Length: 0
  ]]></send>

  <label id="end"/>
  <nop/>
  <Reference variables="seen"/>
</scenario>
