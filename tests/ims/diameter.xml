<?xml version="1.0" encoding="UTF-8"?>
<DiameterPeer FQDN="scscf.mc.example" Realm="mc.example" Vendor_Id="10415" Product_Name="test"
              AcceptUnknownPeers="0" DropUnknownOnDisconnect="1" Tc="10" Workers="1"
              QueueLength="32" TransactionTimeout="5" SessionsHashSize="16"
              DefaultAuthSessionTimeout="3600" MaxAuthSessionTimeout="3600">
  <Peer FQDN="localhost" Realm="mc.example" port="3868"/>
  <Auth id="16777216" vendor="10415"/>
  <SupportedVendor vendor="10415"/>
  <DefaultRoute FQDN="localhost" metric="10"/>
</DiameterPeer>
