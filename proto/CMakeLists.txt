find_package(nlohmann_json REQUIRED)

pitlink_layer(proto PUBLIC nlohmann_json::nlohmann_json)
