package org.starmesh.daemon.capture;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.daemon.ondemand.DataPath;

/** Describes the control datagrams and the encapsulated data in a capture, holding one packet at a time. */
public final class CaptureText {
    private static final long SECONDS_PER_DAY = 86_400;
    private static final long MAX_SECONDS = 10_000L * 365 * SECONDS_PER_DAY;

    private final int port;
    private long packets;
    private long datagrams;
    private long encapsulated;
    private long encrypted;
    private long unknownLinks;
    private int unknownLinkType;

    public CaptureText(int port) {
        this.port = port;
    }

    /**
     * Hands over the text of each datagram as soon as it is read, until {@code out} returns false.
     *
     * @throws IOException with a message that completes "cannot read the file:", after all that could be read
     */
    public void print(InputStream capture, Predicate<String> out) throws IOException {
        CaptureReader reader = CaptureReader.open(new BufferedInputStream(capture));
        for (Optional<CapturedFrame> next = reader.next(); next.isPresent(); next = reader.next()) {
            CapturedFrame frame = next.get();
            packets++;
            UdpDatagram udp = unwrap(frame).orElse(null);
            List<String> lines;
            if (udp != null && (udp.sourcePort() == port || udp.destinationPort() == port)) {
                datagrams++;
                lines = DatagramText.describe(udp.payload());
            } else if (udp != null && udp.destinationPort() == DataPath.dataPort(port)) {
                encapsulated++;
                lines = DatagramText.describeData(udp.payload());
            } else {
                continue;
            }
            if (!out.test(describe(frame, udp, lines))) {
                return;
            }
        }
        if (packets > 0 && unknownLinks == packets) {
            throw new IOException(
                    "its link type " + unknownLinkType + " is not Ethernet, Linux cooked, raw IP or 802.11");
        }
    }

    /** Says how many packets were decoded, and why the others were skipped. */
    public String summary() {
        List<String> parts = new ArrayList<>();
        parts.add(datagrams + " of " + packets + " packets were control datagrams on UDP port " + port);
        if (encapsulated > 0) {
            parts.add(encapsulated + " were encapsulated data on port " + DataPath.dataPort(port));
        }
        if (encrypted > 0) {
            parts.add(encrypted + " were encrypted by the radio");
        }
        if (unknownLinks > 0) {
            parts.add(unknownLinks + " had the unknown link type " + unknownLinkType);
        }
        if (datagrams + encapsulated == 0 && packets > encrypted + unknownLinks) {
            parts.add("if the mesh uses another port, give it with --port");
        }
        return String.join("; ", parts);
    }

    public long packets() {
        return packets;
    }

    private Optional<UdpDatagram> unwrap(CapturedFrame frame) {
        ByteBuffer bytes = frame.bytes();
        try {
            int offset = LinkLayers.ipOffset(frame.linkType(), bytes);
            if (offset == LinkLayers.ENCRYPTED) {
                encrypted++;
            } else if (offset == LinkLayers.UNKNOWN_LINK) {
                unknownLinks++;
                unknownLinkType = frame.linkType();
            }
            return offset < 0 ? Optional.empty() : UdpDatagram.in(bytes.slice(offset, bytes.limit() - offset));
        } catch (IndexOutOfBoundsException endsInItsHeaders) {
            return Optional.empty();
        }
    }

    private String describe(CapturedFrame frame, UdpDatagram udp, List<String> lines) {
        int captured = udp.payload().remaining();
        return packets + " " + time(frame) + " " + udp.source() + " > " + udp.destination() + ", " + udp.length()
                + " bytes" + (captured < udp.length() ? " (only " + captured + " were captured)" : "") + ": "
                + String.join("\n    ", lines) + "\n";
    }

    private static String time(CapturedFrame frame) {
        long seconds = Math.max(0, Math.min(frame.seconds(), MAX_SECONDS));
        long ofDay = seconds % SECONDS_PER_DAY;
        return String.format(
                Locale.ROOT,
                "%sT%02d:%02d:%02d.%06dZ",
                LocalDate.ofEpochDay(seconds / SECONDS_PER_DAY),
                ofDay / 3600,
                ofDay / 60 % 60,
                ofDay % 60,
                frame.nanos() / 1000);
    }
}
