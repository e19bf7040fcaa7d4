<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes><node id="edge"/><node id="app"/><node id="store"/></nodes>
  <links><link id="L1"><source>edge</source><target>app</target></link></links>
 </networkStructure>
 <demands>
  <demand id="D0"><source>edge</source><target>app</target><demandValue>9</demandValue></demand>
  <demand id="D1"><source>edge</source><target>store</target><demandValue>2</demandValue></demand>
  <demand id="D2"><source>app</source><target>edge</target><demandValue>4</demandValue></demand>
  <demand id="D3"><source>app</source><target>store</target><demandValue>7</demandValue></demand>
  <demand id="D4"><source>store</source><target>edge</target><demandValue>1</demandValue></demand>
  <demand id="D5"><source>store</source><target>app</target><demandValue>6</demandValue></demand>
 </demands>
</network>
