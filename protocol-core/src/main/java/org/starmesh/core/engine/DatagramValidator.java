package org.starmesh.core.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Mismatch;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.auth.Authenticator;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.survey.Envelope;
import org.starmesh.core.survey.WaveMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;
import org.starmesh.core.wire.MessageReader;
import org.starmesh.core.wire.Tlv;

/**
 * Checks a control datagram's version, mode and signature. It decodes the whole datagram before any of it is acted on,
 * so a malformed one has no partial effect.
 */
final class DatagramValidator {
    /**
     * A decoded datagram.
     *
     * @param proven false if its signature is good but its sender has answered no challenge, so that it may be a replay
     */
    record Admitted(
            Header header,
            boolean proven,
            PacketType type,
            List<LinkMessage> linkMessages,
            List<TrainMessage> trainMessages,
            List<Message> inquiryMessages,
            List<Message> modeMessages) {}

    /** A decoded datagram that has crossed routers. Its signature is good, but it may be a replay. */
    record Routed(RouterId sender, Envelope envelope, List<WaveMessage> messages) {}

    private final Header own;
    private final Outbox outbox;
    private final Authenticator authenticator;
    private final MessageReader reader;
    private final boolean admitsUnproven;

    DatagramValidator(
            Header own, Outbox outbox, Authenticator authenticator, MessageReader reader, boolean admitsUnproven) {
        this.own = own;
        this.outbox = outbox;
        this.authenticator = authenticator;
        this.reader = reader;
        this.admitsUnproven = admitsUnproven;
    }

    /** Returns null if the datagram is dropped. An unproven datagram is counted as dropped even if it is returned. */
    @Nullable
    Admitted admit(Peer from, MeshInterface on, byte[] bytes, long now) {
        try {
            return check(from, on, bytes, now);
        } catch (MalformedException malformed) {
            outbox.mismatches().note(from, Mismatch.Kind.MALFORMED, String.valueOf(malformed.getMessage()), now);
            outbox.tally().dropped(DropReason.MALFORMED);
            return null;
        }
    }

    /** Returns null if the datagram is dropped. No mismatch is noted, since the sender is no neighbor. */
    @Nullable
    Routed admitRouted(byte[] bytes) {
        try {
            return checkRouted(bytes);
        } catch (MalformedException malformed) {
            outbox.tally().dropped(DropReason.MALFORMED);
            return null;
        }
    }

    private @Nullable Routed checkRouted(byte[] bytes) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        if (Header.readVersion(in) != Header.VERSION) {
            outbox.tally().dropped(DropReason.VERSION);
            return null;
        }
        Header header = Header.read(in);
        List<Tlv> tlvs = Tlv.readAll(in);
        if (tlvs.get(0).type() != Envelope.TYPE) {
            throw new MalformedException("a routed datagram has no envelope");
        }
        Optional<DropReason> fault =
                header.mode() == own.mode() ? authenticator.checkRouted(bytes, tlvs) : Optional.of(DropReason.MODE);
        if (fault.isPresent()) {
            outbox.tally().dropped(fault.get());
            return null;
        }
        List<WaveMessage> messages = new ArrayList<>();
        for (Tlv tlv : tlvs) {
            if (tlv.type() == WaveMessage.TYPE) {
                Optional.ofNullable(WaveMessage.read(tlv.value())).ifPresent(messages::add);
            }
        }
        Routed routed = new Routed(header.sender(), Envelope.read(tlvs.get(0).value()), messages);
        outbox.tally().received(PacketType.SURVEY, bytes.length);
        return routed;
    }

    private @Nullable Admitted check(Peer from, MeshInterface on, byte[] bytes, long now) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        if (Header.readVersion(in) != Header.VERSION) {
            return refuse(from, Mismatch.Kind.VERSION, DropReason.VERSION, now);
        }
        Header header = Header.read(in);
        List<Tlv> tlvs = Tlv.readAll(in);
        if (header.mode() != own.mode()) {
            return refuse(from, Mismatch.Kind.MODE, DropReason.MODE, now);
        }
        Optional<Address> ownAddress = on.addressFacing(from.address());
        if (ownAddress.isEmpty() || (on.ipv4().isPresent() && repeatsIpv4Broadcast(tlvs))) {
            return null;
        }
        if (header.equals(own)) {
            return refuse(from, Mismatch.Kind.OWN, DropReason.OWN, now);
        }
        Optional<DropReason> unauthentic = authenticator.check(from, ownAddress.get(), header, bytes, tlvs, now);
        if (unauthentic.isPresent()) {
            boolean wanted = admitsUnproven
                    && unauthentic.get() == DropReason.UNPROVEN
                    && !header.sender().equals(own.sender());
            Admitted overheard = wanted ? decode(header, false, tlvs) : null;
            outbox.tally().dropped(unauthentic.get());
            return overheard;
        }
        Admitted admitted = decode(header, true, tlvs);
        return header.sender().equals(own.sender())
                ? refuse(from, Mismatch.Kind.DUPLICATE_ID, DropReason.DUPLICATE_ID, now)
                : admitted;
    }

    /** A unicast copy does not count, since the IPv4 broadcast may not reach this router. */
    private static boolean repeatsIpv4Broadcast(List<Tlv> tlvs) {
        return tlvs.stream().anyMatch(tlv -> tlv.type() == LinkMessage.IPV6_COPY)
                && tlvs.stream().noneMatch(tlv -> tlv.type() == LinkMessage.COPY);
    }

    private Admitted decode(Header header, boolean proven, List<Tlv> tlvs) throws MalformedException {
        List<LinkMessage> linkMessages = new ArrayList<>();
        List<TrainMessage> trainMessages = new ArrayList<>();
        List<Message> inquiryMessages = new ArrayList<>(0);
        List<Message> modeMessages = new ArrayList<>();
        PacketType type = tlvs.get(0).type() == LinkMessage.HELLO ? PacketType.HELLO : PacketType.LINK;
        for (Tlv tlv : tlvs) {
            TrainMessage trainMessage = TrainMessage.read(tlv.type(), tlv.value());
            if (trainMessage != null) {
                trainMessages.add(trainMessage);
                continue;
            }
            Message inquiryMessage = InquiryLayer.read(tlv.type(), tlv.value());
            if (inquiryMessage != null) {
                inquiryMessages.add(inquiryMessage);
                type = Outbox.typeWith(type, inquiryMessage);
                continue;
            }
            LinkMessage linkMessage = LinkMessage.read(header.sender(), tlv.type(), tlv.value());
            Message modeMessage = linkMessage == null ? reader.read(header.sender(), tlv.type(), tlv.value()) : null;
            if (linkMessage != null) {
                linkMessages.add(linkMessage);
                type = Outbox.typeWith(type, linkMessage);
            } else if (modeMessage != null) {
                modeMessages.add(modeMessage);
                type = Outbox.typeWith(type, modeMessage);
            }
        }
        return new Admitted(header, proven, type, linkMessages, trainMessages, inquiryMessages, modeMessages);
    }

    private @Nullable Admitted refuse(Peer from, Mismatch.Kind kind, DropReason reason, long now) {
        outbox.mismatches().note(from, kind, now);
        outbox.tally().dropped(reason);
        return null;
    }
}
