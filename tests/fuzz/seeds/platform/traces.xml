<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <config><prop id="network/model" value="CM02"/></config>
  <zone id="z" routing="Full">
    <host id="a" speed="1Gf" core="2"><prop id="slots" value="4"/></host>
    <cluster id="c" prefix="n" suffix="" radical="0-3" speed="1Gf" bw="1GBps" lat="1us"/>
    <trace id="t" periodicity="10">
      0 1
      5 0.5
    </trace>
    <trace_connect kind="SPEED" trace="t" element="a"/>
  </zone>
</platform>
