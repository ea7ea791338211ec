// Runs before the page's own code, and watches it from outside.
const probe = (window.probe = { frames: 0, shown: [], marks: [], calls: [], hiddenCodec: '' });

if (window.RTCPeerConnection) {
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration) {
      super(configuration);
      probe.calls = [this];
    }

    addTransceiver(kind, options) {
      const transceiver = super.addTransceiver(kind, options);
      const { codecs } = RTCRtpReceiver.getCapabilities(kind);
      if (probe.hiddenCodec) transceiver.setCodecPreferences(codecs.filter((codec) => codec.mimeType !== probe.hiddenCodec));
      return transceiver;
    }
  };
}

probe.describeCall = async () => {
  const reports = await probe.calls[0]?.getStats();
  const all = [...(reports?.values() ?? [])];
  const video = all.find((report) => report.type === 'inbound-rtp' && report.kind === 'video');
  const pair = reports?.get(all.find((report) => report.type === 'transport')?.selectedCandidatePairId);
  return {
    state: probe.calls[0]?.connectionState,
    codec: reports?.get(video?.codecId)?.mimeType,
    protocol: reports?.get(pair?.remoteCandidateId)?.protocol,
    packets: video?.packetsReceived,
    decoded: video?.framesDecoded,
    complaints: video?.pliCount,
    repeats: video?.nackCount,
  };
};

probe.loudestHertz = () => {
  const stream = document.getElementById('voice').srcObject;
  if (!stream) return 0;
  if (!probe.analyser) {
    const context = new AudioContext();
    probe.analyser = new AnalyserNode(context, { fftSize: 4096 });
    context.createMediaStreamSource(stream).connect(probe.analyser);
  }
  const levels = new Float32Array(probe.analyser.frequencyBinCount);
  probe.analyser.getFloatFrequencyData(levels);
  const loudest = Math.max(...levels);
  return loudest < -50 ? 0 : (levels.indexOf(loudest) * probe.analyser.context.sampleRate) / probe.analyser.fftSize;
};

probe.pictureContrast = () => {
  const pen = new OffscreenCanvas(32, 18).getContext('2d');
  pen.drawImage(document.querySelector('video'), 0, 0, 32, 18);
  const greens = pen.getImageData(0, 0, 32, 18).data.filter((_, index) => index % 4 === 1);
  return Math.max(...greens) - Math.min(...greens);
};

addEventListener('DOMContentLoaded', () => {
  const video = document.querySelector('video');
  const screen = document.getElementById('screen');
  if (!video) return;
  const follow = () =>
    video.requestVideoFrameCallback((_, frame) => {
      ++probe.frames;
      probe.shown.push([performance.timeOrigin + Math.max(frame.expectedDisplayTime, performance.now()), frame.rtpTimestamp]);
      if (probe.shown.length > 2000) probe.shown.shift();
      follow();
    });
  follow();
  new MutationObserver(() => {
    const stale = screen.classList.contains('stale');
    if (probe.marks.at(-1)?.[1] !== stale) probe.marks.push([Date.now(), stale]);
  }).observe(screen, { attributeFilter: ['class'] });
});
