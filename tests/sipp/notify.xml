<?xml version="1.0" encoding="UTF-8"?>
<!-- 6.3.3.1.11 and 6.3.3.1.12: the user [service] alerts in Santiago, and North is in an emergency. -->
<scenario name="Alert notification">
  <send retrans="500"><![CDATA[
    MESSAGE sip:desk1@mc.example SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:mcptt@mc.example>;tag=[pid]
    To: <sip:desk1@mc.example>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    Max-Forwards: 70
    Accept-Contact: *;+g.3gpp.mcptt;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    P-Asserted-Identity: <sip:mcptt@mc.example>
    Content-Type: multipart/mixed;boundary=next
    Content-Length: [len]

    --next
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id type="Normal"><mcpttURI>sip:[service]@mc.example</mcpttURI></mcptt-calling-user-id>
    <mcptt-calling-group-id type="Normal"><mcpttURI>sip:north@mc.example</mcpttURI></mcptt-calling-group-id>
    <emergency-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></emergency-ind>
    <alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>
    <mc-org>Mountain Rescue</mc-org>
    </mcptt-Params></mcpttinfo>
    --next
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="Emergency">
    <CurrentLocation><CurrentCoordinate>
    <longitude type="Normal"><threebytes>13483787</threebytes></longitude>
    <latitude type="Normal"><threebytes>11506271</threebytes></latitude>
    </CurrentCoordinate></CurrentLocation></Report></location-info>
    --next--
  ]]></send>
  <recv response="200"/>
</scenario>
