package org.starmesh.core.output;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Capacity;
import org.starmesh.core.DropReason;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/** Gathers actions, and packs the messages for one peer into as few datagrams as hold them. */
public final class Outbox {
    private static final long WARNING_GAP_MILLIS = 600_000;

    /** An interface, and the number by which signed datagrams name it. */
    private record NumberedInterface(MeshInterface meshInterface, int number, Budget budget) {}

    private final Header header;
    private final Signer signer;
    private final Capacity capacity;
    private final Mismatches mismatches = new Mismatches(this);
    private final SharedPrefixes sharedPrefixes = new SharedPrefixes(this);
    private final Map<String, NumberedInterface> interfaces = new HashMap<>();
    private final Tally tally = new Tally();
    private final Map<Peer, List<Message>> unicasts = new LinkedHashMap<>();
    private final Map<String, Long> warnedAt = new HashMap<>();
    private int interfacesSeen;
    private boolean wantsDiagnostics;
    private List<Action> actions = new ArrayList<>();

    public Outbox(Header header, Signer signer, Capacity capacity) {
        this.capacity = capacity;
        this.signer = signer;
        this.header = header;
    }

    public Tally tally() {
        return tally;
    }

    public Mismatches mismatches() {
        return mismatches;
    }

    public SharedPrefixes sharedPrefixes() {
        return sharedPrefixes;
    }

    public void setDiagnostics(boolean wanted) {
        wantsDiagnostics = wanted;
    }

    /** Whether the host has asked for the actions that only explain the router. */
    public boolean wantsDiagnostics() {
        return wantsDiagnostics;
    }

    public void interfaceUp(MeshInterface meshInterface, Budget budget) {
        NumberedInterface known = interfaces.get(meshInterface.name());
        interfaces.put(
                meshInterface.name(),
                new NumberedInterface(meshInterface, known == null ? interfacesSeen++ : known.number(), budget));
    }

    /** Moves every budget's clock. Call it before anything is sent at a new time. */
    public void advance(long now) {
        for (NumberedInterface on : interfaces.values()) {
            on.budget().advance(now);
        }
    }

    /** Empty unless the interface is up. */
    public Optional<Budget> budgetOn(String interfaceName) {
        return Optional.ofNullable(interfaces.get(interfaceName)).map(NumberedInterface::budget);
    }

    public void interfaceDown(String name) {
        interfaces.remove(name);
    }

    /** The limits past which input is to be {@linkplain #refuse refused}. */
    public Capacity capacity() {
        return capacity;
    }

    /** Counts and logs something that was turned away at a limit. */
    public void refuse(String what, String limit, long now) {
        tally.dropped(DropReason.LIMIT);
        warn(
                limit,
                () -> "refused " + what + ": the limit is " + limit
                        + (capacity.isFull() ? "" : " with this node's memory"),
                now);
    }

    public void reportFiltered(Prefix prefix) {
        if (wantsDiagnostics) {
            act(new Action.PrefixFiltered(prefix));
        }
    }

    public void act(Action action) {
        tally.count(action);
        actions.add(action);
    }

    /** Warns at most once in ten minutes for each topic. Topics are constants, never text from the network. */
    public void warn(String topic, Supplier<String> text, long now) {
        Long last = warnedAt.get(topic);
        if (last == null || now - last >= WARNING_GAP_MILLIS) {
            warnedAt.put(topic, now);
            act(new Action.Warning(text.get()));
        }
    }

    /** Sends with this poll's actions, without waiting for the budget, but charges the budget. */
    public void unicast(Peer to, Message message) {
        NumberedInterface on = interfaces.get(to.interfaceName());
        if (on != null) {
            int headers = unicasts.containsKey(to) ? 0 : Budget.FRAME_HEADER_BYTES + Header.BYTES;
            on.budget().spend(headers + Message.sizeOf(List.of(message)));
        }
        unicastPaced(to, message);
    }

    /**
     * Sends without charging the budget. This is for messages that each wait for an answer to the one before, and so
     * cannot fill a queue.
     */
    public void unicastPaced(Peer to, Message message) {
        unicasts.computeIfAbsent(to, _peer -> new ArrayList<>()).add(message);
    }

    /**
     * Sends a packet train, each message as a datagram of its own. The caller charges the budget, once it knows the
     * link's speed.
     */
    public void train(Peer to, List<? extends Message> messages) {
        NumberedInterface on = Objects.requireNonNull(interfaces.get(to.interfaceName()));
        Address source = on.meshInterface().addressFacing(to.address()).orElseThrow();
        List<ByteBuffer> payloads = new ArrayList<>();
        for (Message message : messages) {
            ByteWriter datagram = header.startDatagram();
            message.writeTo(datagram);
            payloads.add(signAndCount(datagram, PacketType.LINK, on, source, to.address()));
        }
        act(new Action.Train(to, payloads));
    }

    /**
     * Sends a datagram of the mode's own to the peer's data port, so that it queues with the data. It is not signed.
     */
    public void sendAsData(Peer to, ByteWriter datagram) {
        tally.sent(PacketType.LINK, datagram.size());
        budgetOn(to.interfaceName()).ifPresent(budget -> budget.spend(Budget.FRAME_HEADER_BYTES + datagram.size()));
        act(new Action.Encapsulate(to, ByteBuffer.wrap(datagram.toArray()), ByteBuffer.allocate(0)));
    }

    /** Sends the messages as one datagram to a distant node, and charges the budget that it leaves by. */
    public void sendRouted(Address to, List<Message> messages, Budget budget) {
        ByteWriter datagram = header.startDatagram();
        messages.forEach(message -> message.writeTo(datagram));
        signer.sign(datagram, 0, null, null);
        tally.sent(PacketType.SURVEY, datagram.size());
        budget.spend(Budget.FRAME_HEADER_BYTES + datagram.size());
        act(new Action.SendRouted(to, ByteBuffer.wrap(datagram.toArray())));
    }

    /** Sends the messages as one datagram, and returns the size of its frame in bytes. */
    public int broadcast(String interfaceName, Address source, List<Message> messages) {
        NumberedInterface on = Objects.requireNonNull(interfaces.get(interfaceName));
        ByteBuffer payload = composeBroadcast(on, source, messages);
        act(new Action.Broadcast(interfaceName, source, payload));
        int bytes = Budget.FRAME_HEADER_BYTES + payload.remaining();
        on.budget().spendOnBroadcast(bytes);
        return bytes;
    }

    /** Stands in for {@link #broadcast} when only copies are sent. */
    public int chargeBroadcast(String interfaceName, List<Message> messages) {
        int bytes = Budget.FRAME_HEADER_BYTES + Header.BYTES + Message.sizeOf(messages);
        budgetOn(interfaceName).orElseThrow().spendOnBroadcast(bytes);
        return bytes;
    }

    /**
     * Sends one peer its copy of a broadcast, which has been charged to the budget already. The copy is signed as a
     * broadcast, so it is valid at whichever of the peer's addresses it arrives.
     */
    public void copy(Peer to, Address source, List<Message> messages) {
        NumberedInterface on = Objects.requireNonNull(interfaces.get(to.interfaceName()));
        act(new Action.Unicast(to, composeBroadcast(on, source, messages)));
    }

    private ByteBuffer composeBroadcast(NumberedInterface on, Address source, List<Message> messages) {
        ByteWriter datagram = header.startDatagram();
        PacketType type = PacketType.HELLO;
        for (Message message : messages) {
            message.writeTo(datagram);
            type = typeWith(type, message);
        }
        return signAndCount(datagram, type, on, source, null);
    }

    /** The type of a datagram once the message is in it. */
    public static PacketType typeWith(PacketType type, Message message) {
        return message.packetType().compareTo(type) > 0 ? message.packetType() : type;
    }

    /** Returns and removes every action that has gathered since the last call. */
    public List<Action> drain() {
        if (!unicasts.isEmpty()) {
            unicasts.forEach(this::pack);
            unicasts.clear();
        }
        if (actions.isEmpty()) {
            return List.of();
        }
        List<Action> all = actions;
        actions = new ArrayList<>();
        return all;
    }

    /**
     * A datagram is closed as soon as it holds more than the allowance for small messages. So it has at most one large
     * message, and fits the MTU.
     */
    private void pack(Peer to, List<Message> messages) {
        NumberedInterface on = interfaces.get(to.interfaceName());
        Address source = on == null
                ? null
                : on.meshInterface().addressFacing(to.address()).orElse(null);
        if (on == null || source == null) {
            return;
        }
        ByteWriter datagram = header.startDatagram();
        PacketType type = PacketType.LINK;
        boolean full = false;
        for (Message message : messages) {
            if (full) {
                act(new Action.Unicast(to, signAndCount(datagram, type, on, source, to.address())));
                datagram = header.startDatagram();
                type = PacketType.LINK;
            }
            message.writeTo(datagram);
            type = typeWith(type, message);
            full = datagram.size() > DatagramSize.SMALL_MESSAGES_BYTES;
        }
        act(new Action.Unicast(to, signAndCount(datagram, type, on, source, to.address())));
    }

    private ByteBuffer signAndCount(
            ByteWriter datagram, PacketType type, NumberedInterface on, Address source, @Nullable Address destination) {
        signer.sign(datagram, on.number(), source, destination);
        tally.sent(type, datagram.size());
        return ByteBuffer.wrap(datagram.toArray());
    }
}
