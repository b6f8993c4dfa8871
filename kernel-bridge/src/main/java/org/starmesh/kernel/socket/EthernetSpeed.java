package org.starmesh.kernel.socket;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.OptionalLong;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/** Reads the speed that an Ethernet interface has negotiated, as ethtool shows it. */
public final class EthernetSpeed {
    private static final int SIOCETHTOOL = 0x8946;
    private static final int ETHTOOL_GSET = 1;
    private static final int COMMAND_BYTES = 44;
    private static final int SPEED_LOW = 12;
    private static final int SPEED_HIGH = 28;
    private static final int NAME_BYTES = 16;
    private static final int IFREQ_BYTES = 40;

    private EthernetSpeed() {}

    /**
     * In bit/s. Empty if the driver reports no speed, and for a virtual interface, whose reported speed means nothing.
     */
    public static OptionalLong of(NetDevice device) {
        return device.isEthernet() && device.kind().isEmpty() ? claimedBy(device) : OptionalLong.empty();
    }

    static OptionalLong claimedBy(NetDevice device) {
        try (Descriptor socket = Descriptor.socket("UDP", IpAddresses.AF_INET, 0, opened -> opened);
                Memory command = new Memory(COMMAND_BYTES)) {
            command.clear();
            command.setInt(0, ETHTOOL_GSET);
            ByteBuffer request = Structs.allocate(IFREQ_BYTES).put(device.name().getBytes(StandardCharsets.UTF_8));
            Structs.putWord(request, NAME_BYTES, Pointer.nativeValue(command));
            boolean answered = socket.tryIoctl(SIOCETHTOOL, request);
            int megabits = command.getShort(SPEED_HIGH) << 16 | Short.toUnsignedInt(command.getShort(SPEED_LOW));
            return answered && megabits > 0 ? OptionalLong.of(1_000_000L * megabits) : OptionalLong.empty();
        } catch (KernelException noSocket) {
            return OptionalLong.empty();
        }
    }
}
