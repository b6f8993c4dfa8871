package org.starmesh.core.modes;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.starmesh.core.auth.AuthMessage;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.tree.ReportMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Writes a control datagram out for people. */
public final class DatagramText {
    private DatagramText() {}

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
            boolean star = header.mode() == Mode.STAR_ON_WIRE;
            lines.add((star ? "star" : "mode " + header.mode()) + " router " + header.sender() + " session "
                    + HexFormat.of().toHexDigits(header.session()));
            do {
                int type = in.u8();
                ByteReader value = in.tlvValue();
                Message message = LinkMessage.read(type, value);
                message = message != null ? message : AuthMessage.read(type, value);
                message = message != null || !star ? message : ReportMessage.read(header.sender(), type, value);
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
