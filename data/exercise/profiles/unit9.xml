<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy"
    XUI-URI="sip:unit9@exercise.invalid" user-profile-index="1">
  <Common index="1">
    <UserAlias><alias-entry index="1">Unit 9</alias-entry></UserAlias>
    <MCPTTUserID><uri-entry>sip:unit9@exercise.invalid</uri-entry></MCPTTUserID>
    <MCPTT-group-call><EmergencyAlert>
      <entry entry-info="DedicatedGroup"><uri-entry>sip:south@exercise.invalid</uri-entry></entry>
    </EmergencyAlert></MCPTT-group-call>
    <MissionCriticalOrganization>Fire Brigade</MissionCriticalOrganization>
  </Common>
  <OnNetwork index="1">
    <MCPTTGroupInfo>
      <entry><uri-entry>sip:south@exercise.invalid</uri-entry><display-name>South</display-name></entry>
    </MCPTTGroupInfo>
  </OnNetwork>
  <cp:ruleset><cp:rule id="rights"><cp:actions>
    <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
    <allow-private-call>true</allow-private-call>
    <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
    <allow-private-call-participation>true</allow-private-call-participation>
    <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
    <allow-emergency-group-call>true</allow-emergency-group-call>
    <allow-imminent-peril-call>true</allow-imminent-peril-call>
  </cp:actions></cp:rule></cp:ruleset>
</mcptt-user-profile>
