<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy"
    XUI-URI="sip:desk1@exercise.invalid" user-profile-index="1">
  <Common index="1">
    <UserAlias><alias-entry index="1">Desk 1</alias-entry></UserAlias>
    <MCPTTUserID><uri-entry>sip:desk1@exercise.invalid</uri-entry></MCPTTUserID>
    <MCPTT-group-call><EmergencyAlert>
      <entry entry-info="UseCurrentlySelectedGroup"><uri-entry>sip:north@exercise.invalid</uri-entry></entry>
    </EmergencyAlert></MCPTT-group-call>
    <MissionCriticalOrganization>Control Room</MissionCriticalOrganization>
  </Common>
  <OnNetwork index="1">
    <MCPTTGroupInfo>
      <entry><uri-entry>sip:north@exercise.invalid</uri-entry><display-name>North</display-name></entry>
      <entry><uri-entry>sip:south@exercise.invalid</uri-entry><display-name>South</display-name></entry>
      <entry><uri-entry>sip:harbour@exercise.invalid</uri-entry><display-name>Harbour</display-name></entry>
      <entry><uri-entry>sip:medical@exercise.invalid</uri-entry><display-name>Medical</display-name></entry>
    </MCPTTGroupInfo>
    <anyExt><FunctionalAliasList>
      <entry><uri-entry>sip:diver1@exercise.invalid</uri-entry><display-name>Diver 1</display-name></entry>
    </FunctionalAliasList></anyExt>
  </OnNetwork>
  <cp:ruleset><cp:rule id="rights"><cp:actions>
    <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
    <allow-private-call>true</allow-private-call>
    <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
    <allow-private-call-participation>true</allow-private-call-participation>
    <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
    <allow-cancel-group-emergency>true</allow-cancel-group-emergency>
    <allow-cancel-imminent-peril>true</allow-cancel-imminent-peril>
    <anyExt><allow-request-location-of-users>true</allow-request-location-of-users></anyExt>
  </cp:actions></cp:rule></cp:ruleset>
</mcptt-user-profile>
