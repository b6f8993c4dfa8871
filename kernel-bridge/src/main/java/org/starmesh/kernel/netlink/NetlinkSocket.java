package org.starmesh.kernel.netlink;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Poller;
import org.starmesh.kernel.sys.Structs;

/** Requests, dumps and notifications of one netlink protocol. Only what the kernel itself sent is read. */
public final class NetlinkSocket implements AutoCloseable {
    public static final int ROUTE = 0;
    public static final int NETFILTER = 12;
    public static final int GENERIC = 16;

    private static final int AF_NETLINK = 16;
    private static final int SOL_NETLINK = 270;
    private static final int NETLINK_ADD_MEMBERSHIP = 1;
    private static final int NETLINK_CAP_ACK = 10;
    private static final int NETLINK_EXT_ACK = 11;
    private static final int NETLINK_GET_STRICT_CHK = 12;
    private static final int ADDRESS_BYTES = 12;
    private static final int REPLY_TIMEOUT_MILLIS = 5_000;
    private static final int DUMP_ATTEMPTS = 20;
    private static final int DATAGRAMS_PER_READ = 256;

    /** All acknowledgements of a batch must fit in the receive buffer together, and each takes about 1 KB there. */
    private static final int BATCH_REQUESTS = 64;

    private final Descriptor socket;
    private final int portId;
    private int nextSequence = 1;

    /** Decodes one message, or returns nothing if it is of no interest. */
    public interface Decoder<T> {
        Optional<T> decode(NetlinkMessage message) throws KernelException;
    }

    public record Reply<T>(List<T> items, Ack ack, boolean interrupted) {}

    private NetlinkSocket(Descriptor socket) throws KernelException {
        this.socket = socket;
        byte[] address = address(0);
        socket.bind(address, "bind a netlink socket");
        socket.readLocalAddress(address, "name a netlink socket");
        portId = ByteBuffer.wrap(address).order(ByteOrder.nativeOrder()).getInt(4);
        socket.trySet(SOL_NETLINK, NETLINK_CAP_ACK, 1);
        socket.trySet(SOL_NETLINK, NETLINK_EXT_ACK, 1);
    }

    public static NetlinkSocket open(int protocol) throws KernelException {
        return Descriptor.socket("netlink", AF_NETLINK, protocol, NetlinkSocket::new);
    }

    public static NetlinkSocket subscribe(int protocol, Bpf filter, int bufferBytes, int... groups)
            throws KernelException {
        return Descriptor.socket("netlink", AF_NETLINK, protocol, socket -> {
            NetlinkSocket netlink = new NetlinkSocket(socket);
            socket.askForReceiveBuffer(bufferBytes);
            socket.attach(filter);
            for (int group : groups) {
                socket.set(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, group, "join netlink group " + group);
            }
            return netlink;
        });
    }

    static byte[] address(int portId) {
        return Structs.allocate(ADDRESS_BYTES)
                .putShort(0, (short) AF_NETLINK)
                .putInt(4, portId)
                .array();
    }

    /** From Linux 4.20, makes the kernel heed the filters in a request for a dump, and refuse any header but the proper one. */
    public void askForStrictChecking() {
        socket.trySet(SOL_NETLINK, NETLINK_GET_STRICT_CHK, 1);
    }

    public int descriptor() {
        return socket.number();
    }

    public int portId() {
        return portId;
    }

    /**
     * Sends a request for each change, in batches, and returns the answers in the same order. Every request must have
     * the flag {@link NetlinkRequest#ACK}.
     */
    public <T> List<Ack> execute(List<T> changes, Function<T, NetlinkRequest> encoder) throws KernelException {
        List<Ack> acks = new ArrayList<>(changes.size());
        while (acks.size() < changes.size()) {
            List<NetlinkRequest> batch = new ArrayList<>();
            int bytes = 0;
            for (int i = acks.size(); i < changes.size() && batch.size() < BATCH_REQUESTS; i++) {
                NetlinkRequest request = encoder.apply(changes.get(i));
                bytes += request.size();
                if (bytes > MessageBuffer.MAX_DATA_BYTES && !batch.isEmpty()) {
                    break;
                }
                batch.add(request);
            }
            int first = send(batch);
            for (int answered = 0; answered < batch.size(); ) {
                for (NetlinkMessage message : await()) {
                    if (message.endsReply() && message.sequence() == first + answered) {
                        acks.add(message.ack());
                        answered++;
                    }
                }
            }
        }
        return acks;
    }

    /** Lists a table, and starts again whenever the kernel says that it changed meanwhile. */
    public <T> List<T> dump(String attempt, NetlinkRequest request, Decoder<T> decoder) throws KernelException {
        for (int i = 0; i < DUMP_ATTEMPTS; i++) {
            Reply<T> reply = ask(request, decoder);
            reply.ack.require(attempt);
            if (!reply.interrupted) {
                return reply.items;
            }
        }
        throw new KernelException(attempt, Errno.EINTR, "they changed during each of " + DUMP_ATTEMPTS + " attempts");
    }

    /**
     * Sends one request, and collects its reply. The request must be a dump or have the flag {@link
     * NetlinkRequest#ACK}, or else no message would end the reply.
     */
    public <T> Reply<T> ask(NetlinkRequest request, Decoder<T> decoder) throws KernelException {
        // The kernel refuses a new dump while the rest of an abandoned one is unread.
        discardQueued();
        int sequence = send(List.of(request));
        List<T> items = new ArrayList<>();
        boolean interrupted = false;
        while (true) {
            for (NetlinkMessage message : await()) {
                if (message.sequence() == sequence) {
                    interrupted |= message.isInterrupted();
                    if (message.endsReply()) {
                        return new Reply<>(items, message.ack(), interrupted);
                    }
                    decoder.decode(message).ifPresent(items::add);
                }
            }
        }
    }

    /** Adds a bounded number of waiting notifications to {@code events}. Returns false if some were lost. */
    public <T> boolean readNotifications(Decoder<T> decoder, List<T> events) throws KernelException {
        try {
            for (int i = 0; i < DATAGRAMS_PER_READ; i++) {
                List<NetlinkMessage> messages = receive();
                if (messages == null) {
                    break;
                }
                for (NetlinkMessage message : messages) {
                    decoder.decode(message).ifPresent(events::add);
                }
            }
            return true;
        } catch (KernelException failure) {
            if (failure.errno() != Errno.ENOBUFS
                    && failure.errno() != Errno.EMSGSIZE
                    && failure.errno() != Errno.EBADMSG) {
                throw failure;
            }
            // The queued notifications are older than the lost ones, and the kernel reports no further loss until the
            // queue is empty.
            discardQueued();
            return false;
        }
    }

    private void discardQueued() {
        int result;
        do {
            result = MessageBuffer.ofThread().receive(socket.number());
        } while (result >= 0 || result == -Errno.ENOBUFS || result == -Errno.EMSGSIZE);
    }

    private int send(List<NetlinkRequest> requests) throws KernelException {
        int bytes = 0;
        for (NetlinkRequest request : requests) {
            bytes += request.size();
        }
        ByteBuffer datagram = Structs.allocate(bytes);
        int first = nextSequence;
        for (NetlinkRequest request : requests) {
            request.writeTo(datagram, nextSequence++);
        }
        int errno = MessageBuffer.ofThread().send(socket.number(), address(0), new byte[0], datagram.flip(), 0);
        if (errno != 0) {
            throw new KernelException("send a netlink request", errno);
        }
        return first;
    }

    private List<NetlinkMessage> await() throws KernelException {
        List<NetlinkMessage> messages;
        while ((messages = receive()) == null) {
            if (Poller.readable(new int[] {socket.number()}, REPLY_TIMEOUT_MILLIS).length == 0) {
                throw new KernelException("get a netlink reply", Errno.ETIMEDOUT);
            }
        }
        return messages;
    }

    /** The messages of the next datagram, or null if the queue is empty. */
    private @Nullable List<NetlinkMessage> receive() throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.receive(socket.number());
        if (size == -Errno.EAGAIN) {
            return null;
        }
        if (size < 0) {
            throw new KernelException("read from netlink", -size);
        }
        boolean fromKernel = transfer.sender().getInt(4) == 0;
        return fromKernel ? NetlinkMessage.split(transfer.copyOfData(size)) : List.of();
    }

    @Override
    public void close() {
        socket.close();
    }
}
