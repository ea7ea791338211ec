find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pitlink_layer(pitlink_proto ${sources})
target_link_libraries(pitlink_proto PUBLIC nlohmann_json::nlohmann_json)
