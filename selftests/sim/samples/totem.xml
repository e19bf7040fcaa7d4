<?xml version="1.0" encoding="UTF-8"?>
<TrafficMatrixFile>
 <info><title>Three hosts</title></info>
 <IntraTM ASID="64512">
  <src id="edge"><dst id="app">9</dst><dst id="store">2</dst></src>
  <src id="app"><dst id="edge">4</dst><dst id="store">7</dst></src>
  <src id="store"><dst id="edge">1</dst><dst id="app">6</dst></src>
 </IntraTM>
</TrafficMatrixFile>
