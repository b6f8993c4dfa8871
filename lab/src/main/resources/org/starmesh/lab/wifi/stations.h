// Keeps a modelled radio's counters for each station around it, and reports them to the node's daemon through the
// control socket, as `starmesh station` does. The counters mean what Linux's do.
#pragma once

#include <ns3/simulator.h>
#include <ns3/wifi-mac.h>
#include <ns3/wifi-mpdu.h>
#include <ns3/wifi-net-device.h>
#include <ns3/wifi-phy.h>

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cmath>
#include <map>
#include <optional>
#include <sstream>
#include <string>

class Stations {
public:
    using Names = std::map<ns3::Mac48Address, std::string>;

    // ns-3 keeps pointers to this object, so it must not move afterwards. `addresses` maps each MAC address to its
    // node's IP address.
    void Watch(ns3::Ptr<ns3::WifiNetDevice> radio, const std::string& socketPath, const Names* addresses) {
        path = socketPath;
        names = addresses;
        own = radio->GetMac()->GetAddress();
        radio->GetPhy()->TraceConnectWithoutContext("MonitorSnifferTx", ns3::MakeCallback(&Stations::Tried, this));
        radio->GetPhy()->TraceConnectWithoutContext("MonitorSnifferRx", ns3::MakeCallback(&Stations::Heard, this));
        radio->GetMac()->TraceConnectWithoutContext("AckedMpdu", ns3::MakeCallback(&Stations::Acknowledged, this));
        radio->GetRemoteStationManager()->TraceConnectWithoutContext(
            "MacTxFinalDataFailed", ns3::MakeCallback(&Stations::Failed, this));
    }

private:
    // Each report costs the daemon a connection, so reports are frequent only for a station that the radio is sending
    // to.
    static constexpr int SENDING_GAP_MILLISECONDS = 200, HEARING_GAP_MILLISECONDS = 2000;
    static constexpr double SIGNAL_WEIGHT = 1.0 / 8;

    struct Station {
        uint64_t packets = 0, retries = 0, failed = 0, bitsPerSecond = 0;
        std::optional<double> signalDbm;
        ns3::Time heardAt, reportedAt;
        ns3::EventId report;
    };

    void Tried(ns3::Ptr<const ns3::Packet> frame, uint16_t, ns3::WifiTxVector vector, ns3::MpduInfo, uint16_t) {
        ns3::WifiMacHeader header;
        frame->PeekHeader(header);
        if (header.IsData() && !header.GetAddr1().IsGroup()) {
            Station& station = Changed(header.GetAddr1(), SENDING_GAP_MILLISECONDS);
            if (header.IsRetry()) {
                station.retries++;
            } else {
                station.packets++;
                station.bitsPerSecond = vector.GetMode().GetDataRate(vector);
            }
        }
    }

    void Heard(ns3::Ptr<const ns3::Packet> frame, uint16_t, ns3::WifiTxVector, ns3::MpduInfo, ns3::SignalNoiseDbm power,
               uint16_t) {
        ns3::WifiMacHeader header;
        frame->PeekHeader(header);
        // Linux would not see a frame that is meant for another.
        if (header.IsData() && (header.GetAddr1().IsGroup() || header.GetAddr1() == own)) {
            Station& station = Changed(header.GetAddr2(), HEARING_GAP_MILLISECONDS);
            double mean = station.signalDbm.value_or(power.signal);
            station.signalDbm = mean + SIGNAL_WEIGHT * (power.signal - mean);
            station.heardAt = ns3::Simulator::Now();
        }
    }

    void Acknowledged(ns3::Ptr<const ns3::WifiMpdu> frame) {
        Changed(frame->GetHeader().GetAddr1(), SENDING_GAP_MILLISECONDS).heardAt = ns3::Simulator::Now();
    }

    void Failed(ns3::Mac48Address to) {
        Changed(to, SENDING_GAP_MILLISECONDS).failed++;
    }

    // Schedules a report on the station, at least this long after the last one.
    Station& Changed(ns3::Mac48Address address, int gapMilliseconds) {
        Station& station = stations[address];
        ns3::Time wait = std::max(
            ns3::MilliSeconds(5), station.reportedAt + ns3::MilliSeconds(gapMilliseconds) - ns3::Simulator::Now());
        if (!station.report.IsRunning() || wait < ns3::Simulator::GetDelayLeft(station.report)) {
            station.report.Cancel();
            station.report = ns3::Simulator::Schedule(wait, &Stations::Report, this, address);
        }
        return station;
    }

    void Report(ns3::Mac48Address address) {
        Station& station = stations[address];
        station.reportedAt = ns3::Simulator::Now();
        if (!names->contains(address)) {
            return;
        }
        std::ostringstream line;
        line << "starmesh/1 station text mesh0 " << names->at(address) << " packets=" << station.packets
             << " retries=" << station.retries << " failed=" << station.failed
             << " inactive_ms=" << (station.reportedAt - station.heardAt).GetMilliSeconds();
        if (station.signalDbm) {
            line << " signal=" << std::lround(*station.signalDbm);
        }
        if (station.bitsPerSecond > 0) {
            line << " bitrate=" << station.bitsPerSecond << "bit/s";
        }
        Send(line.str() + "\n");
    }

    // The model cannot wait, so a daemon that is absent or behind misses the report.
    void Send(const std::string& line) const {
        sockaddr_un to{};
        to.sun_family = AF_UNIX;
        path.copy(to.sun_path, sizeof to.sun_path - 1);
        int daemon = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
        if (connect(daemon, reinterpret_cast<sockaddr*>(&to), sizeof to) == 0) {
            send(daemon, line.data(), line.size(), MSG_NOSIGNAL);
        }
        close(daemon);
    }

    std::string path;
    ns3::Mac48Address own;
    const Names* names = nullptr;
    std::map<ns3::Mac48Address, Station> stations;
};
