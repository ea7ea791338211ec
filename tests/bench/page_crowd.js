// Makes one browser count as many viewers. Each has its own call and asks for its own state, as the
// page does. They decrypt every packet and decode none, since twenty decoders would starve the pit.
window.addViewer = async (viewer, tcpOnly) => {
  const call = new RTCPeerConnection({ bundlePolicy: 'max-bundle', encodedInsertableStreams: true });
  for (const kind of ['video', 'audio']) {
    call.addTransceiver(kind, { direction: 'recvonly' }).receiver.createEncodedStreams().readable.pipeTo(new WritableStream());
  }
  await call.setLocalDescription();
  const answer = await (await fetch(`api/call?viewer=${viewer}`, { method: 'POST', body: call.localDescription.sdp })).text();
  await call.setRemoteDescription({ type: 'answer', sdp: tcpOnly ? answer.replace(/a=candidate:\S+ 1 udp .*\r\n/g, '') : answer });
  setInterval(() => fetch(`api/state?viewer=${viewer}`).then((response) => response.text()), 200);
  (window.crowd ??= []).push(call);
};

window.packetsOfCrowd = () =>
  Promise.all(
    window.crowd.map(async (call) => {
      const reports = [...(await call.getStats()).values()];
      return reports.find((report) => report.type === 'inbound-rtp' && report.kind === 'video')?.packetsReceived ?? 0;
    }),
  );
