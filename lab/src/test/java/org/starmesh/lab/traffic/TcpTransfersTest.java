package org.starmesh.lab.traffic;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TcpTransfersTest {
    @Test
    void aReceiversSummaryIsNotCountedAgain() {
        assertThat(TcpTransfers.receivedBytes("""
                [ ID] Interval           Transfer     Bitrate
                [  5]   0.00-0.10   sec  0.00 Bytes  0.00 bits/sec \s
                [  5]   0.10-0.20   sec  1.50 KBytes   123 Kbits/sec \s
                [  5]   0.20-0.30   sec  1.00 MBytes  83.9 Mbits/sec \s
                - - - - - - - - - - - - - - - - - - - - - - - - -
                [  5]   0.00-0.30   sec  1.00 MBytes  28.0 Mbits/sec                  receiver
                """)).isEqualTo(1536 + 1024 * 1024);
    }
}
