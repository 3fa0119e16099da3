// A 0/1 knapsack that speaks the protocol with the standard library alone. See docs/solver-protocol.md.
//
//   c++ -O2 -o knapsack knapsack.cpp
//   meiko run knapsack-50.txt --solver ./knapsack -p 8
//
// The file has the capacity, then a profit and a weight on each line, the best ratio first.

#include <fstream>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

struct Item {
    long long profit;
    long long weight;
};

// The items before `next` are decided, and those in the bits of `taken` are packed.
struct Node {
    std::size_t next = 0;
    unsigned long long taken = 0;
    long long profit = 0;
    long long room = 0;
};

// A node may be any JSON, and comes back as it was written. A string of numbers needs no library to read.
std::ostream& operator<<(std::ostream& out, const Node& node) {
    return out << '"' << node.next << ' ' << node.taken << ' ' << node.profit << ' ' << node.room << '"';
}

// The string that `request` has under `name`.
std::string field(const std::string& request, const std::string& name) {
    const std::string opening = '"' + name + "\":\"";
    const std::size_t start = request.find(opening) + opening.size();
    return request.substr(start, request.find('"', start) - start);
}

Node node_of(const std::string& request) {
    Node node;
    std::istringstream(field(request, "node")) >> node.next >> node.taken >> node.profit >> node.room;
    return node;
}

// Packs greedily, and takes a fraction of the first item that does not fit. If all fit, the node is solved.
void bound(const std::vector<Item>& items, Node node) {
    long long operations = 0;
    for (std::size_t item = node.next; item < items.size(); ++item) {
        operations += 20;
        if (items[item].weight > node.room) {
            const long long most = node.profit + items[item].profit * node.room / items[item].weight;
            std::cout << R"({"bound":)" << most << R"(,"work":{"operation":)" << operations << "}}";
            return;
        }
        node.taken |= 1ULL << item;
        node.profit += items[item].profit;
        node.room -= items[item].weight;
    }
    std::cout << R"({"bound":)" << node.profit << R"(,"value":)" << node.profit << R"(,"solution":[)";
    const char* comma = "";
    for (std::size_t item = 0; item < items.size(); ++item) {
        if (node.taken >> item & 1) {
            std::cout << comma << item;
            comma = ",";
        }
    }
    std::cout << R"(],"work":{"operation":)" << operations << "}}";
}

// Leaves the next item, or takes it. Depth-first search tries the last child first.
void branch(const std::vector<Item>& items, Node node) {
    const std::size_t item = node.next++;
    std::cout << R"({"children":[{"node":)" << node << '}';
    if (items[item].weight <= node.room) {
        node.taken |= 1ULL << item;
        node.profit += items[item].profit;
        node.room -= items[item].weight;
        std::cout << R"(,{"node":)" << node << '}';
    }
    std::cout << "]}";
}

int main(int count, char** arguments) {
    std::ios::sync_with_stdio(false);
    std::ifstream file(count > 1 ? arguments[1] : "");
    Node root;
    std::vector<Item> items;
    file >> root.room;
    for (Item item; file >> item.profit >> item.weight;) {
        items.push_back(item);
    }
    if (!file.eof() || items.empty() || items.size() > 64) {
        std::cerr << "give a file with a capacity, and a profit and a weight for each of 1 to 64 items\n";
        return 2;
    }
    for (std::string request; std::getline(std::cin, request);) {
        const std::string call = field(request, "call");
        if (call == "describe") {
            std::cout << R"({"protocol":1,"sense":"maximise","tolerance":1,"node_bytes":24,"work":{"operation":null}})";
        } else if (call == "root") {
            std::cout << R"({"node":)" << root << '}';
        } else if (call == "bound") {
            bound(items, node_of(request));
        } else {
            branch(items, node_of(request));
        }
        std::cout << std::endl;
    }
}
