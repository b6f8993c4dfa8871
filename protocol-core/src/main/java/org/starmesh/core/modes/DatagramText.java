package org.starmesh.core.modes;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.auth.AuthMessage;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.nsr.Nsr;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.stara.Stara;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Writes a control datagram out for people. */
public final class DatagramText {
    private DatagramText() {}

    /** The same for a datagram of the data port. */
    public static List<String> describeData(ByteBuffer payload) {
        try {
            String probe = Stara.describeData(payload);
            return List.of(probe != null ? probe : Nsr.describeData(payload));
        } catch (MalformedException malformed) {
            return List.of("malformed: " + malformed.getMessage());
        }
    }

    /** The header, then a line for each message and each entry of an update. It stops at a fault, and names it. */
    public static List<String> describe(ByteBuffer payload) {
        List<String> lines = new ArrayList<>();
        ByteReader in = new ByteReader(ByteReader.copyOf(payload));
        try {
            int version = Header.readVersion(in);
            if (version != Header.VERSION) {
                return List.of("wire format " + version + ", which this version cannot read");
            }
            Header header = Header.read(in);
            Optional<Mode> mode = Arrays.stream(Mode.values())
                    .filter(each -> each.onWire() == header.mode())
                    .findFirst();
            lines.add(mode.map(Mode::label).orElse("mode " + header.mode()) + " router " + header.sender() + " session "
                    + HexFormat.of().toHexDigits(header.session()));
            do {
                int type = in.u8();
                ByteReader value = in.tlvValue();
                Message message = LinkMessage.read(header.sender(), type, value);
                message = message != null ? message : TrainMessage.read(type, value);
                message = message != null ? message : AuthMessage.read(type, value);
                message = message != null || mode.isEmpty()
                        ? message
                        : mode.get().reader().read(header.sender(), type, value);
                if (message != null) {
                    lines.addAll(message.describe());
                } else {
                    lines.add(
                            type == AuthMessage.SIGNATURE
                                    ? "signature"
                                    : "unknown type " + type + ", " + value.rest().length + " bytes");
                }
            } while (in.hasMore());
        } catch (MalformedException malformed) {
            lines.add("malformed: " + malformed.getMessage());
        }
        return lines;
    }
}
