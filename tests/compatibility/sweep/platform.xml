<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <zone id="site" routing="Full">
    <host id="a" speed="1Gf" core="2" state_file="state.txt"/>
  </zone>
</platform>
