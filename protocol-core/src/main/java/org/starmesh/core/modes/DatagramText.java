package org.starmesh.core.modes;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.starmesh.core.auth.AuthMessage;
import org.starmesh.core.engine.InquiryLayer;
import org.starmesh.core.engine.ModeDefinition;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Describes datagrams in text, for the decode command. */
public final class DatagramText {
    private DatagramText() {}

    /** Describes a datagram of the data port in one line. */
    public static List<String> describeData(ByteBuffer payload) {
        OptionalInt format =
                payload.hasRemaining() ? OptionalInt.of(payload.get(payload.position()) & 0xff) : OptionalInt.empty();
        List<ModeDefinition> users = Arrays.stream(Mode.values())
                .filter(Mode::usesDataPort)
                .map(Mode::definition)
                .toList();
        // A format that no mode has is left to the first mode's reader, which names the fault.
        ModeDefinition mode = users.stream()
                .filter(each -> each.dataFormat().equals(format))
                .findFirst()
                .orElse(users.get(0));
        try {
            return List.of(mode.describeData(payload));
        } catch (MalformedException malformed) {
            return List.of("malformed: " + malformed.getMessage());
        }
    }

    /**
     * Describes a control datagram: its header, then a line for each message and each entry of an update. At malformed
     * input it stops, and the last line names the fault.
     */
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
                    .filter(each -> each.definition().wireNumber() == header.mode())
                    .findFirst();
            lines.add(mode.map(Mode::label).orElse("mode " + header.mode()) + " router " + header.sender() + " session "
                    + HexFormat.of().toHexDigits(header.session()));
            do {
                int type = in.u8();
                ByteReader value = in.tlvValue();
                Message message = LinkMessage.read(header.sender(), type, value);
                message = message != null ? message : TrainMessage.read(type, value);
                message = message != null ? message : InquiryLayer.read(type, value);
                message = message != null ? message : AuthMessage.read(type, value);
                message = message != null || mode.isEmpty()
                        ? message
                        : mode.get().definition().read(header.sender(), type, value);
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
