<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:medical@exercise.invalid">
    <display-name>Medical</display-name>
    <list>
      <entry uri="sip:desk1@exercise.invalid"><rl:display-name>Desk 1</rl:display-name></entry>
      <entry uri="sip:medic3@exercise.invalid"><rl:display-name>Medic 3</rl:display-name></entry>
      <entry uri="sip:medic6@exercise.invalid"><rl:display-name>Medic 6</rl:display-name></entry>
    </list>
    <cp:ruleset><cp:rule id="members">
      <cp:conditions><is-list-member/></cp:conditions>
      <cp:actions>
        <gi:allow-MCPTT-emergency-alert>true</gi:allow-MCPTT-emergency-alert>
        <gi:allow-MCPTT-emergency-call>true</gi:allow-MCPTT-emergency-call>
        <gi:allow-imminent-peril-call>true</gi:allow-imminent-peril-call>
      </cp:actions>
    </cp:rule></cp:ruleset>
    <gi:on-network-invite-members>true</gi:on-network-invite-members>
  </list-service>
</group>
