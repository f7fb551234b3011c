<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
<registration aor="sip:desk1@mc.example" id="a" state="active">
<contact id="b" state="active" event="shortened" expires="30"><uri>sip:desk1@192.0.2.1:5060</uri>
<unknown-param name="+sip.instance">"&lt;urn:uuid:1&gt;"</unknown-param></contact>
</registration></reginfo>
