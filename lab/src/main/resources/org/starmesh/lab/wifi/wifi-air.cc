// ns-3's 802.11g ad hoc model as the air between tap devices, paced by the wall clock.
//
// Usage: wifi-air SEED NODES CONTROL_PORT...
//
// It makes the taps node0, node1 and so on in its own network namespace; they go on working when moved to another.
// Tap n must be given the address 02:00:00:00:HI:LO of n + 1. Standard input takes one command a line:
//
//   loss FROM TO DECIBELS   Sets the path loss in one direction. At first nobody hears anybody.
//   feed NODE ADDRESS PATH  Reports that radio's stations to the daemon at this control socket.
//                           ADDRESS is the node's IP address, by which other radios' reports name it.
//   totals                  Answers with one line of JSON, once all earlier commands are in force.
//
// It ends with status 0 when its input does, and with status 2 and one line on anything that it cannot do.
#include "stations.h"

#include <ns3/boolean.h>
#include <ns3/config.h>
#include <ns3/double.h>
#include <ns3/frame-exchange-manager.h>
#include <ns3/llc-snap-header.h>
#include <ns3/mobility-helper.h>
#include <ns3/mobility-model.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/queue-size.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/socket.h>
#include <ns3/wifi-mac.h>
#include <ns3/wifi-net-device.h>
#include <ns3/yans-wifi-helper.h>

#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <chrono>
#include <cstring>
#include <iostream>
#include <iterator>
#include <limits>
#include <set>
#include <sstream>
#include <thread>
#include <vector>

using namespace ns3;

namespace {

constexpr int TICK_MICROSECONDS = 500;
constexpr double LATE_SECONDS = 0.02;
constexpr double SILENT_DECIBELS = 200;
constexpr double NAKAGAMI_M = 5;
constexpr size_t MAX_NODES = 1000;
constexpr int REAL_TIME_PRIORITY = 20;
constexpr uint8_t VOICE = 6;

constexpr size_t ETHERNET_HEADER = 14, IPV4_HEADER = 20, IPV6_HEADER = 40, UDP_HEADER = 8, MAX_FRAME_BYTES = 2048;
constexpr uint16_t IPV4 = 0x0800, IPV6 = 0x86dd, ARP = 0x0806, FRAGMENT_OFFSET = 0x1fff;
constexpr uint8_t UDP = 17, ICMPV6 = 58;

// ns-3's own teardown cannot run from inside an event, so the process leaves without it.
[[noreturn]] void Fail(const std::string& why) {
    std::cerr << "wifi-air: " << why << std::endl;
    _exit(2);
}

template <typename Number>
Number Parse(const std::string& word, const std::string& what, Number least, Number most) {
    Number value{};
    const char* end = word.data() + word.size();
    auto [stop, error] = std::from_chars(word.data(), end, value);
    if (error != std::errc() || stop != end || !(value >= least && value <= most)) {
        std::ostringstream why;
        why << what << " must be from " << least << " to " << most << ", not '" << word << "'";
        Fail(why.str());
    }
    return value;
}

uint16_t Word(const uint8_t* at) {
    return at[0] << 8 | at[1];
}

int OpenTap(size_t node) {
    std::string name = "node" + std::to_string(node);
    ifreq request{};
    request.ifr_flags = IFF_TAP | IFF_NO_PI;
    name.copy(request.ifr_name, IFNAMSIZ - 1);
    int tap = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
    if (tap < 0 || ioctl(tap, TUNSETIFF, &request) < 0) {
        Fail("cannot make the tap " + name + " through /dev/net/tun: " + std::strerror(errno));
    }
    return tap;
}

// Asks for real-time priority, because a model that waits for the processor delays every frame. It does not ask if the
// lab runs under nice. If the kernel refuses, the count of late ticks shows whether that mattered.
void TakePriority() {
    if (getpriority(PRIO_PROCESS, 0) <= 0) {
        sched_param priority{};
        priority.sched_priority = REAL_TIME_PRIORITY;
        sched_setscheduler(0, SCHED_RR, &priority);
    }
}

class Air {
public:
    Air(size_t count, std::set<uint16_t> ports) : controlPorts(std::move(ports)) {
        nodes.Create(count);
        MobilityHelper().Install(nodes);
        InstallRadios();
        for (size_t node = 0; node < count; node++) {
            uint8_t bytes[] = {2, 0, 0, 0, uint8_t((node + 1) >> 8), uint8_t(node + 1)};
            Mac48Address address;
            address.CopyFrom(bytes);
            auto radio = DynamicCast<WifiNetDevice>(radios.Get(node));
            radio->SetAddress(address);
            radio->GetMac()->GetFrameExchangeManager()->SetAddress(address);
            // The device tells a frame's destination only in promiscuous mode. In that mode it would take a retry for
            // a duplicate of an overheard frame with the same number, and drop it. So frames are taken from the MAC.
            radio->GetMac()->SetForwardUpCallback(MakeCallback(&Air::Deliver, this).Bind(node));
            inputs.push_back({OpenTap(node), POLLIN, 0});
        }
        inputs.push_back({STDIN_FILENO, POLLIN, 0});
    }

    void Run() {
        started = std::chrono::steady_clock::now();
        Simulator::ScheduleNow(&Air::Tick, this);
        Simulator::Run();
    }

private:
    void InstallRadios() {
        losses->SetDefaultLoss(SILENT_DECIBELS);
        DoubleValue m(NAKAGAMI_M);
        losses->SetNext(CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m));
        auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(losses);
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

        // The radios send at 16 dBm over a noise floor of -94 dBm. ns-3's default would ignore all below -82 dBm.
        YansWifiPhyHelper phy;
        phy.SetChannel(channel);
        phy.SetPreambleDetectionModel(
            "ns3::ThresholdPreambleDetectionModel", "MinimumRssi", DoubleValue(-92), "Threshold", DoubleValue(2));
        Config::SetDefault("ns3::WifiMacQueue::MaxSize", QueueSizeValue(QueueSize("50p")));
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(true));
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211g);
        wifi.SetRemoteStationManager("ns3::MinstrelWifiManager");
        radios = wifi.Install(phy, mac, nodes);
    }

    void Tick() {
        std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
        double ahead = Simulator::Now().GetSeconds() - wall.count();
        ticks++;
        lateTicks += ahead < -LATE_SECONDS;
        std::this_thread::sleep_for(std::chrono::duration<double>(ahead));
        if (poll(inputs.data(), inputs.size(), 0) > 0) {
            for (size_t node = 0; node < nodes.GetN(); node++) {
                if (inputs[node].revents & POLLIN) {
                    Transmit(node);
                }
            }
            if (inputs.back().revents) {
                ReadCommands();
            }
        }
        Simulator::Schedule(MicroSeconds(TICK_MICROSECONDS), &Air::Tick, this);
    }

    void Transmit(size_t node) {
        uint8_t frame[MAX_FRAME_BYTES];
        for (ssize_t size; (size = read(inputs[node].fd, frame, sizeof frame)) > ssize_t(ETHERNET_HEADER);) {
            uint16_t type = Word(frame + 12);
            auto packet = Create<Packet>(frame + ETHERNET_HEADER, size - ETHERNET_HEADER);
            if (IsControl(type, frame + ETHERNET_HEADER, size - ETHERNET_HEADER)) {
                controlBytes += size;
                controlFrames++;
                // Control frames skip the data queue. On Linux, fair queueing does the same for any sparse flow.
                SocketPriorityTag priority;
                priority.SetPriority(VOICE);
                packet->AddPacketTag(priority);
            }
            Mac48Address to;
            to.CopyFrom(frame);
            radios.Get(node)->Send(packet, to, type);
        }
    }

    bool IsControl(uint16_t type, const uint8_t* ip, size_t size) const {
        if (type == IPV4 && size >= IPV4_HEADER) {
            bool hasPorts = (Word(ip + 6) & FRAGMENT_OFFSET) == 0;
            return ip[9] == UDP && hasPorts && IsToControlPort(ip, (ip[0] & 15) * 4, size);
        }
        if (type == IPV6 && size >= IPV6_HEADER) {
            return ip[6] == ICMPV6 || (ip[6] == UDP && IsToControlPort(ip, IPV6_HEADER, size));
        }
        return type == ARP;
    }

    bool IsToControlPort(const uint8_t* ip, size_t header, size_t size) const {
        return size >= header + UDP_HEADER && controlPorts.count(Word(ip + header + 2)) > 0;
    }

    void Deliver(size_t node, Ptr<const Packet> received, Mac48Address from, Mac48Address to) {
        Ptr<Packet> packet = received->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        uint8_t frame[MAX_FRAME_BYTES];
        to.CopyTo(frame);
        from.CopyTo(frame + 6);
        frame[12] = llc.GetType() >> 8;
        frame[13] = llc.GetType();
        size_t size = ETHERNET_HEADER + packet->CopyData(frame + ETHERNET_HEADER, sizeof frame - ETHERNET_HEADER);
        // A tap that is down refuses the frame, which is then lost as on a radio that is off.
        [[maybe_unused]] ssize_t written = write(inputs[node].fd, frame, size);
    }

    void ReadCommands() {
        char text[65536];
        ssize_t size = read(STDIN_FILENO, text, sizeof text);
        if (size < 0) {
            Fail(std::string("cannot read commands: ") + std::strerror(errno));
        }
        if (size == 0) {
            if (!pending.empty()) {
                Fail("the input ends in the middle of '" + pending + "'");
            }
            _exit(0);
        }
        pending.append(text, size);
        size_t start = 0;
        for (size_t end; (end = pending.find('\n', start)) != std::string::npos; start = end + 1) {
            Obey(pending.substr(start, end - start));
        }
        pending.erase(0, start);
    }

    void Obey(const std::string& line) {
        std::istringstream stream(line);
        std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
        if (words.size() == 4 && words[0] == "loss") {
            double decibels = Parse(words[3], "a loss", 0.0, SILENT_DECIBELS);
            losses->SetLoss(PlaceOf(words[1]), PlaceOf(words[2]), decibels, false);
        } else if (words.size() >= 4 && words[0] == "feed") {
            size_t node = Parse<size_t>(words[1], "a node", 0, nodes.GetN() - 1);
            auto radio = DynamicCast<WifiNetDevice>(radios.Get(node));
            addresses[radio->GetMac()->GetAddress()] = words[2];
            // The path is the rest of the line, spaces and all.
            stations[node].Watch(radio, line.substr(line.find(words[3])), &addresses);
        } else if (words.size() == 1 && words[0] == "totals") {
            std::cout << "{\"control_bytes\":" << controlBytes << ",\"control_frames\":" << controlFrames
                      << ",\"ticks\":" << ticks << ",\"late_ticks\":" << lateTicks << "}" << std::endl;
        } else {
            Fail("'" + line + "' is not 'loss FROM TO DECIBELS', 'feed NODE ADDRESS PATH' or 'totals'");
        }
    }

    Ptr<MobilityModel> PlaceOf(const std::string& node) const {
        return nodes.Get(Parse<size_t>(node, "a node", 0, nodes.GetN() - 1))->GetObject<MobilityModel>();
    }

    const std::set<uint16_t> controlPorts;
    const Ptr<MatrixPropagationLossModel> losses = CreateObject<MatrixPropagationLossModel>();
    NodeContainer nodes;
    NetDeviceContainer radios;
    // The taps come first, by node, and standard input last.
    std::vector<pollfd> inputs;
    std::map<size_t, Stations> stations;
    Stations::Names addresses;
    std::string pending;
    std::chrono::steady_clock::time_point started;
    uint64_t controlBytes = 0, controlFrames = 0, ticks = 0, lateTicks = 0;
};

} // namespace

int main(int count, char** words) {
    if (count < 4) {
        Fail("usage: wifi-air SEED NODES CONTROL_PORT...");
    }
    RngSeedManager::SetRun(Parse<uint64_t>(words[1], "the seed", 0, std::numeric_limits<uint64_t>::max()));
    size_t nodes = Parse<size_t>(words[2], "the number of nodes", 1, MAX_NODES);
    std::set<uint16_t> ports;
    for (int i = 3; i < count; i++) {
        ports.insert(Parse<uint16_t>(words[i], "a port", 1, 65535));
    }
    Air air(nodes, ports);
    TakePriority();
    air.Run();
}
